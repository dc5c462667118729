import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "@playwright/test";

const program = join(import.meta.dirname, "..", "bin", "annona.mjs");

/** Runs with no settings at all, so with no database or keys. */
function check(kind: string, content: string | Buffer, ...flags: string[]) {
  const cwd = mkdtempSync(join(tmpdir(), "annona-check-"));
  writeFileSync(join(cwd, "list"), content);
  const { status, stdout, stderr } = spawnSync(process.execPath, [program, "check", kind, "list", ...flags], {
    cwd,
    env: { NODE_ENV: "production" },
    encoding: "utf8",
  });
  rmSync(cwd, { recursive: true });
  return { status, stdout, stderr };
}

const batch = (content: string | Buffer, ...flags: string[]) => check("batch", content, "--currency", "KES", ...flags);
const header = "payee_id,amount,currency,narration\n";

test("prints a batch as it is read", () => {
  expect(batch("Child grant\r\nid;Montant;Motif\r\nB-006;62,45;Rent, May\r\nB-007;7.000;\r\nTotal;7.062,45;")).toEqual({
    status: 0,
    stdout: `${header}B-006,62.45,KES,"Rent, May"\nB-007,7000.00,KES,\n`,
    stderr: "",
  });
});

test("names the flag that answers each question, and takes it", () => {
  const file = Buffer.from("id;Kiasi;narration\nB-1;7.000;Año\n", "latin1");
  const flags: string[] = [];
  for (const [flag, answer] of [
    ["--column", "amount=Kiasi"],
    ["--encoding", "windows-1252"],
    ["--decimal", "comma"],
  ] as const) {
    expect(batch(file, ...flags)).toEqual({ status: 1, stdout: "", stderr: expect.stringContaining(flag) });
    flags.push(flag, answer);
  }
  expect(batch(file, ...flags)).toEqual({ status: 0, stdout: `${header}B-1,7000.00,KES,Año\n`, stderr: "" });
});

test("reports every faulty row and duplicate, and exits with 1", () => {
  const { status, stdout, stderr } = batch(
    "id,amount,instruction_id\nB-1,1.50,I-1\nB-1,2,I-2\nB-2,3,I-1\nB-3,10.005,\n",
  );
  expect({ status, stdout }).toEqual({ status: 1, stdout: `${header}B-1,1.50,KES,\n` });
  expect(stderr.trim().split("\n")).toEqual([
    expect.stringMatching(/^row 3, column payee_id: .* row 2\./),
    expect.stringMatching(/^row 4, column instruction_id: .* row 2\./),
    expect.stringMatching(/^row 5, column amount: .*too many decimals/),
  ]);
});

test("prints beneficiaries with phones in one spelling, and other accounts with their zeros", () => {
  const file = "payee_id,provider,account,name\nB-1,Momo,0700000123,Sample Payee\nB-2,POST,00451208,\n";
  expect(check("beneficiaries", file, "--country", "KE")).toEqual({
    status: 0,
    stdout: file.replace("0700000123", "+254700000123"),
    stderr: "",
  });
});

test("refuses an unknown currency or country", () => {
  expect(check("batch", "", "--currency", "ABC")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("ISO 4217"),
  });
  expect(check("beneficiaries", "", "--country", "XX")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("ISO 3166"),
  });
});
