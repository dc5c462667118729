import { sql } from "drizzle-orm";
import { db } from "@/db/client";

/** Adds calls older than a day into one standing total, so that metrics stay quick and their counters never fall. */
export async function foldOldCalls(): Promise<void> {
  await db().execute(
    sql`with old as (delete from provider_calls where minute > 'epoch' and minute < now() - interval '1 day' returning *)
        insert into provider_calls (minute, provider_id, step, reply, within_ms, count, total_ms)
        select 'epoch', provider_id, step, reply, within_ms, sum(count), sum(total_ms) from old group by 2, 3, 4, 5
        on conflict (minute, provider_id, step, reply, within_ms) do update
        set count = provider_calls.count + excluded.count, total_ms = provider_calls.total_ms + excluded.total_ms`,
  );
}
