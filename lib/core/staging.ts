import { sql } from "drizzle-orm";
import { copyInto, type CopyValue, type Tx } from "@/db/client";
import { openFile } from "./files";
import { UnreadableFile, type CellFault, type Problem } from "./tables/problem";
import type { ByteSource } from "./tables/source";

export interface Staging<Row> {
  fileId: string;
  read(source: ByteSource): AsyncIterable<Row[]>;
  /** One value for each column of the temporary table `staged`. */
  values(row: Row): CopyValue[];
  /** Called about twice a second, outside the transaction. */
  onProgress(rowsRead: number): Promise<unknown>;
}

export function faultsJson(faults: CellFault[]): string | null {
  return faults.length > 0 ? JSON.stringify(faults) : null;
}

/** Streams a stored file into the temporary table `staged`. Gives the row count, or why the file cannot be read. */
export async function stageFile<Row>(tx: Tx, staging: Staging<Row>): Promise<number | Problem[]> {
  const source = await openFile(staging.fileId);
  if (!source) return [{ row: 0, column: null, code: "file_purged" }];
  let rowsRead = 0;
  let reportedAt = Date.now();
  async function* groups(file: ByteSource): AsyncGenerator<CopyValue[][]> {
    for await (const rows of staging.read(file)) {
      rowsRead += rows.length;
      yield rows.map(staging.values);
      if (Date.now() - reportedAt < 500) continue;
      reportedAt = Date.now();
      await staging.onProgress(rowsRead);
    }
  }
  try {
    await copyInto(tx, "staged", groups(source));
  } catch (error) {
    if (error instanceof UnreadableFile) return error.problems;
    throw error;
  }
  await tx.execute(sql`analyze staged`);
  return rowsRead;
}
