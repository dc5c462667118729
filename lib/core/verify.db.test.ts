import { sql } from "drizzle-orm";
import { beforeEach, expect, test } from "vitest";
import { db, postgresError, query } from "@/db/client";
import { reportAtDesk } from "@/testing/records";
import { stopWorker } from "@/testing/worker";
import { createWorld } from "@/testing/world";
import { systemActor } from "./access/actor";
import { sealNewRows } from "./audit/seal";
import { audit } from "./audit/write";
import { verifyBooks } from "./verify";

const appendOnly = ["ledger_transfers", "ledger_postings", "audit_rows", "seals"];
const tables = [...appendOnly, "unsealed", "ledger_accounts", "payouts", "fundings"];
const note = (reference: string) => ({ action: "access.read", subject: { kind: "test", reference } }) as const;

/** Runs statements as the database's owner can, with no trigger or foreign key in the way. */
function asOwner(...statements: string[]) {
  return db().transaction(async (tx) => {
    for (const statement of ["set local session_replication_role = replica", ...statements]) {
      await tx.execute(sql.raw(statement));
    }
  });
}

/** Books with several seals, and one audit row that no seal covers yet. */
async function fillBooks() {
  const world = await createWorld();
  await world.register(["A,POST,00451208", "B,POST,00451209", "C,POST,00451210"]);
  await sealNewRows();
  await reportAtDesk(world, await world.start(["A,40", "B,55", "C,5"]), { 2: "paid", 3: "failed" });
  await stopWorker();
  await audit(db(), systemActor("test"), note("sealed"));
  await sealNewRows();
  await audit(db(), systemActor("test"), note("unsealed"));
}

let filled: Promise<void> | undefined;
beforeEach(() => (filled ??= fillBooks()));

test.each(appendOnly)("has a database that refuses to change or empty %s", async (table) => {
  const column = table === "ledger_transfers" ? "cause" : "at";
  for (const statement of [`update ${table} set ${column} = ${column}`, `delete from ${table}`, `truncate ${table}`]) {
    const error = await db().execute(sql.raw(statement)).catch(postgresError);
    expect(error).toMatchObject({ message: `${table} is append-only` });
  }
});

const transfers = /transfers of ledger posting \d+ were changed/;
const relabelled = /account \d+ is not the one/;

test.each<[string, RegExp, ...string[]]>([
  ["a transfer is changed", transfers, "update ledger_transfers set amount_minor = 1 where cause = 'paid'"],
  ["a transfer is removed", transfers, "delete from ledger_transfers where cause = 'released'"],
  [
    "two transfers that cancel out are added",
    transfers,
    `insert into ledger_transfers (posting_id, amount_minor, debit_account_id, credit_account_id, cause_id, cause_item, cause)
     values (1, 5, 1, 2, 99, 1, 'paid'), (1, 5, 2, 1, 99, 2, 'paid')`,
  ],
  ["a posting is changed", /posting 1 was changed/, "update ledger_postings set at = at - interval '1 day'"],
  ["a posting is removed", /Row 1 of ledger_postings is missing/, "delete from ledger_postings where id = 1"],
  [
    "a posting is added",
    /posting 99 was changed/,
    "insert into ledger_postings select 99, at, programme_id, currency, transfer_count, transfers_digest, tag from ledger_postings limit 1",
  ],
  ["a sealed audit row is changed", /under seal \d+/, "update audit_rows set actor = 'x' where subject = 'sealed'"],
  ["an unsealed audit row is changed", /Audit row/, "update audit_rows set address = 'x' where subject = 'unsealed'"],
  ["a sealed audit row is removed", /audit_rows is missing/, "delete from audit_rows where subject = 'sealed'"],
  ["an unsealed audit row is removed", /audit_rows is missing/, "delete from audit_rows where subject = 'unsealed'"],
  [
    "an audit row is added, ready to be sealed",
    /Audit row 999 was changed/,
    `insert into audit_rows (id, at, actor, actor_name, via, action, outcome, tag)
     select 999, at, actor, actor_name, via, action, outcome, tag from audit_rows limit 1`,
    "insert into unsealed values ('audit_rows', 999)",
  ],
  [
    "money is moved between balances",
    /\(available\) shows 95600, but its transfers add up to 95500/,
    "update ledger_accounts set balance_minor = balance_minor + 100 where kind = 'available'",
    "update ledger_accounts set balance_minor = balance_minor - 100 where kind = 'held'",
  ],
  ["an account is removed", /add up to -4000, not zero/, "delete from ledger_accounts where kind = 'paid'"],
  [
    "paid money is relabelled available",
    relabelled,
    "update ledger_accounts set kind = 'available' where kind = 'paid'",
  ],
  [
    "paid money is put down to another provider",
    relabelled,
    "update ledger_accounts set provider_id = provider_id + 1",
  ],
  ["the accounts' currency is changed", relabelled, "update ledger_accounts set currency = 'USD'"],
  ["a payout's outcome is changed", /payouts of \w+ do not agree/, "update payouts set status = 'paid'"],
  ["a funding is changed", /Funding 1 does not agree/, "update fundings set amount_minor = 1"],
  ["a seal is changed", /under seal 1/, "update seals set at = at - interval '1 day' where number = 1"],
  ["a seal's hash is changed", /Seal 1 has a false signature/, "update seals set hash = 'x' where number = 1"],
  ["the first seal is removed", /Seal 1 is missing/, "delete from seals where number = 1"],
  ["the last seal is removed", /is in no seal/, "delete from seals where number = (select max(number) from seals)"],
  [
    "a seal is added",
    /under seal/,
    "insert into seals select number + 1, at, '{}', '{}', hash, signature from seals order by number desc limit 1",
  ],
])("fails when %s", async (_, fault, ...statements) => {
  await asOwner(...tables.map((table) => `create table kept_${table} as table ${table}`), ...statements);

  const { faults } = await verifyBooks();

  await asOwner(
    ...tables.flatMap((table) => [
      `delete from ${table}`,
      `insert into ${table} table kept_${table}`,
      `drop table kept_${table}`,
    ]),
  );
  expect(faults).toContainEqual(expect.stringMatching(fault));
});

test("seals a row that commits after a later one was sealed", async () => {
  const sealOf = (subject: string) =>
    query<{ number: number }>(
      db(),
      sql`select number from seals, audit_rows where subject = ${subject} and id = any(audit_row_ids)`,
    );

  await db().transaction(async (tx) => {
    await audit(tx, systemActor("test"), note("slow"));
    await audit(db(), systemActor("test"), note("quick"));
    await sealNewRows();
  });
  await sealNewRows();

  const [{ number }] = await sealOf("quick");
  expect(await sealOf("slow")).toEqual([{ number: number + 1 }]);
});

test("still verifies after auditing text that PostgreSQL cannot store", async () => {
  const odd = `\0\ud800${"é".repeat(297)}😀`;
  await audit(db(), { ...systemActor("test"), name: odd }, { ...note(odd), change: { odd } });
  await sealNewRows();

  expect((await verifyBooks()).faults).toEqual([]);
});
