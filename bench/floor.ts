import type postgres from "postgres";
import { timed } from "./clock";

/**
 * The least that PostgreSQL must do to pay `rows` people: match a shuffled upload to a mapper, store the payments, mark
 * them paid and post a transfer for each. No parsing, checks, encryption, provider or audit. Gives its seconds.
 */
export async function measureFloor(sql: postgres.Sql, rows: number): Promise<number> {
  await sql.unsafe(`
    create schema floor;
    create table floor.payees (id bigint primary key, code text not null unique, provider int not null);
    create table floor.payments (id bigint generated always as identity primary key, instruction text not null unique,
      payee bigint not null, provider int not null, amount bigint not null, narration text, status smallint not null);
    create index on floor.payments (payee);
    create table floor.transfers (id bigint generated always as identity primary key, payment bigint not null unique,
      debit int not null, credit int not null, amount bigint not null, at timestamptz not null default now());
    insert into floor.payees select n, 'BEN' || lpad(n::text, 9, '0'), n % 5 from generate_series(1, ${rows}) n;
    create unlogged table floor.lines as
      select 'INS' || lpad((row_number() over ())::text, 9, '0') as instruction, code, 1000 + id % 499000 as amount
      from (select id, code from floor.payees order by md5(code)) mixed;
    analyze floor.payees, floor.lines`);
  const [seconds] = await timed(async () => {
    await sql`insert into floor.payments (instruction, payee, provider, amount, narration, status)
              select instruction, id, provider, amount, 'December grant', 0 from floor.lines join floor.payees using (code)`;
    await sql`with settled as (update floor.payments set status = 1 returning id, provider, amount)
              insert into floor.transfers (payment, debit, credit, amount) select id, 100, provider, amount from settled`;
  });
  await sql`drop schema floor cascade`;
  return seconds;
}
