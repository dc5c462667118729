import type { FaultCode, Params } from "@/lib/core/result";
import { UnreadableFile } from "../problem";

export function refusal(code: FaultCode, params?: Params, row: number = 0): UnreadableFile {
  return new UnreadableFile([{ row, column: null, code, params }]);
}

export function damaged(): UnreadableFile {
  return refusal("workbook_damaged");
}
