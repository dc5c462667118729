import { and, between, eq, gt, sql, type SQL } from "drizzle-orm";
import { db, only, type Executor, type Tx } from "@/db/client";
import { problems } from "@/db/schema/core";
import { pageOf, pageSize, type Page } from "./paging";
import { explainFault, type FaultCode } from "./result";
import type { Problem } from "./tables/problem";
import { csvDownload, type CsvCell, type CsvFlavour, type Download } from "./tables/write-csv";

// These take a batch's or an import's reference. The caller has already checked who may see it.

export async function clearProblems(tx: Tx, subject: string): Promise<void> {
  await tx.delete(problems).where(eq(problems.subject, subject));
}

export async function saveProblems(tx: Tx, subject: string, found: Problem[]): Promise<number> {
  await tx.insert(problems).values(found.map((problem) => ({ ...problem, subject, params: problem.params ?? {} })));
  return found.length;
}

/** Saves one problem for each row of a query with the columns row, column, code and params. Returns how many. */
export async function saveProblemsFrom(tx: Tx, subject: string, found: SQL): Promise<number> {
  const saved = await tx.execute(
    sql`insert into problems (subject, row, "column", code, params) select ${subject}, found.* from (${found}) found`,
  );
  return saved.count;
}

/** The faults that the reader found, from a staged table's `faults` or `warnings` column. */
export function stagedFaults(table: string, column: "faults" | "warnings" = "faults"): SQL {
  return sql`select row, fault ->> 'column', fault ->> 'code', coalesce(fault -> 'params', '{}')
             from ${sql.identifier(table)}, jsonb_array_elements(${sql.identifier(column)}) fault
             where ${sql.identifier(column)} is not null`;
}

function read({ row, column, code, params }: typeof problems.$inferSelect): Problem {
  return { row, column, code: code as FaultCode, params };
}

const inOrder = [problems.row, problems.column, problems.code];

export async function firstProblems(
  executor: Executor,
  subject: string,
  limit: number,
  offset = 0,
): Promise<Problem[]> {
  const rows = await executor
    .select()
    .from(problems)
    .where(eq(problems.subject, subject))
    .orderBy(...inOrder)
    .limit(limit)
    .offset(offset);
  return rows.map(read);
}

export async function listProblems(subject: string, page: number): Promise<Page<Problem>> {
  return pageOf(await firstProblems(db(), subject, pageSize + 1, (page - 1) * pageSize));
}

export function problemsDownload(subject: string, flavour: CsvFlavour): Download {
  const ofSubject = eq(problems.subject, subject);
  async function* groups(): AsyncGenerator<CsvCell[][]> {
    for (let after = -1; ;) {
      const { first } = only(
        await db()
          .select({ first: sql<number | null>`min(row)` })
          .from(problems)
          .where(and(ofSubject, gt(problems.row, after))),
      );
      if (first === null) return;
      after = first + 4999;
      const rows = await db()
        .select()
        .from(problems)
        .where(and(ofSubject, between(problems.row, first, after)))
        .orderBy(...inOrder);
      yield rows
        .map(read)
        .map((problem) => [{ figure: problem.row || "" }, problem.column, problem.code, explainFault(problem)]);
    }
  }
  return csvDownload(`${subject}-problems`, ["row", "column", "code", "message"], groups(), flavour);
}
