import { sql, type SQL } from "drizzle-orm";
import { fromDrizzle } from "pg-boss";
import { z } from "zod";
import { db, query } from "@/db/client";
import type { Actor } from "@/lib/core/access/actor";
import { can } from "@/lib/core/access/permissions";
import { queue, type JobName } from "@/lib/core/jobs";
import { withoutNumbers } from "@/lib/core/log";
import { pageOf, pageSize, type Page } from "@/lib/core/paging";
import { fail, ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";

/** A job that has used up its tries. The queue keeps it for a day. */
export interface DeadJob {
  id: string;
  name: JobName;
  /** The reference of its slice, batch or import. */
  subject: string | null;
  error: string;
  seconds: number;
  /** Only a `wanted` job is run again. */
  standing: "wanted" | "stale" | "given_up";
}

function deadJobs(rest: SQL): SQL {
  return sql`
    select j.id, j.name, coalesce(o.reference || '-S' || s.number, b.reference, i.reference) as subject,
           coalesce(j.output ->> 'message', j.output #>> '{value,message}', '') as error,
           extract(epoch from now() - j.completed_on)::int as seconds,
           case when exists (select from pgboss.job where name = j.name and state < 'completed' and data = j.data) then 'stale'
                when s.state = 'done' or s.turn <> (j.data ->> 'turn')::int then 'stale'
                when b.revision <> (j.data ->> 'revision')::int then 'stale'
                when b.state = 'needs_fixing' or i.status = 'needs_fixing' then 'given_up'
                when b.state <> 'checking' or i.status <> 'checking' then 'stale'
                else 'wanted' end as standing
    from pgboss.job j
    left join slices s on s.id = (j.data ->> 'sliceId')::int
    left join payout_orders o on o.id = s.order_id
    left join batches b on b.id = (j.data ->> 'batchId')::int
    left join beneficiary_imports i on i.id = (j.data ->> 'importId')::int
    where j.state = 'failed' ${rest}`;
}

export async function listDeadJobs(page: number): Promise<Page<DeadJob>> {
  const rows = await query<DeadJob>(
    db(),
    deadJobs(sql`order by j.completed_on desc, j.id limit ${pageSize + 1} offset ${(page - 1) * pageSize}`),
  );
  return pageOf(rows.map((job) => ({ ...job, error: withoutNumbers(job.error).slice(0, 500) })));
}

/** Gives a dead job one more try. Any job may run twice, so one that goes stale a moment later does no harm. */
export function rerunJob(actor: Actor, id: string, requestKey?: string): Promise<Result<null>> {
  const subject = { kind: "job", reference: id };
  return runOnce({ actor, action: "job.rerun", subject, requestKey }, async (tx, trail) => {
    if (!can(actor, "operations.rerun")) return fail("forbidden");
    if (!z.guid().safeParse(id).success) return fail("job_not_found");
    const [job] = await query<DeadJob>(tx, deadJobs(sql`and j.id = ${id} for update of j`));
    if (!job) return fail("job_not_found");
    if (job.standing !== "wanted") return fail(`job_${job.standing}`);
    await (await queue()).retry(job.name, id, { db: fromDrizzle(tx, sql) });
    trail.change = { queue: job.name, about: job.subject };
    return ok(null);
  });
}
