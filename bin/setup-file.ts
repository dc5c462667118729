import { readFileSync, statSync } from "node:fs";
import { SettingsError } from "@/lib/core/settings";

export function readSetupFile(path: string): unknown {
  if (statSync(path).isDirectory()) throw new SettingsError(`${path}: it is a folder, not a file.`);
  const text = readFileSync(path, "utf8").replace(/^\uFEFF/, "");
  try {
    return JSON.parse(text);
  } catch (error) {
    // The parser's own message can quote the file, which holds providers' passwords.
    const position = /at position (\d+)/.exec((error as Error).message)?.[1];
    const where = position ? ` (line ${text.slice(0, Number(position)).split("\n").length})` : "";
    throw new SettingsError(`${path} is not valid JSON${where}.`);
  }
}
