import type { Fault } from "../result";
import type { Question } from "./reading";

export interface CellFault extends Fault {
  /** The column's standard name, or null when the fault is not in one cell. */
  column: string | null;
}

export interface Problem extends CellFault {
  /** The number that a spreadsheet shows, or 0 for the file as a whole. */
  row: number;
}

/** Thrown when reading cannot go on. Faults in single rows are reported with the row instead. */
export class UnreadableFile extends Error {
  constructor(readonly problems: Problem[]) {
    super("The file cannot be read");
  }
}

export function unreadable(
  row: number,
  code: Fault["code"],
  params?: Fault["params"],
  column: string | null = null,
): UnreadableFile {
  return new UnreadableFile([{ row, column, code, params }]);
}

/** Reading stops until someone answers. The question is made only on request, because its preview may hold accounts. */
export class OpenQuestion extends UnreadableFile {
  constructor(
    problems: Problem[],
    readonly question: () => Question | Promise<Question>,
  ) {
    super(problems);
  }
}
