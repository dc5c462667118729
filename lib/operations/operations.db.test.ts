import { sql } from "drizzle-orm";
import { afterEach, expect, test, vi } from "vitest";
import { db } from "@/db/client";
import { abandonCheck } from "@/lib/batches/check-batch";
import { uploadBatch } from "@/lib/batches/upload-batch";
import { issueToken } from "@/lib/people/tokens";
import { auditOf, codeOf, credited, reportAtDesk } from "@/testing/records";
import { runWorker, stopWorker } from "@/testing/worker";
import { createWorld, file, value, type World } from "@/testing/world";
import { rerunJob } from "./dead-jobs";
import { foldOldCalls } from "./fold-calls";
import { readMetrics } from "./metrics";
import { getOverview } from "./overview";

afterEach(() => vi.unstubAllEnvs());

const origin = { via: "api", address: null, requestId: null } as const;

async function killWaitingJob(world: World) {
  await db()
    .execute(sql`update pgboss.job set state = 'failed', completed_on = now(), output = '{"message": "No 0710000001"}'
                         where state < 'active' and start_after <= now()`);
  return value(await getOverview(world.auditor)).dead.items[0];
}

test("lets an administrator run a dead job again, once, and says when one is stale", async () => {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000001"]);
  const batch = await world.upload(["A,75"]);
  await stopWorker();
  value(await world.approve(batch));
  const { workers, queues } = value(await getOverview(world.admin));
  expect([workers, queues.find(({ name }) => name === "slice.advance")]).toMatchObject([0, { ready: 1, dead: 0 }]);
  expect(codeOf(await getOverview(world.payer))).toBe("forbidden");
  const job = await killWaitingJob(world);
  expect(job).toMatchObject({ subject: `${batch.reference}-S1`, error: "No •••001", standing: "wanted" });
  expect(codeOf(await rerunJob(world.auditor, job.id))).toBe("forbidden");
  expect(codeOf(await rerunJob(world.admin, "nonsense"))).toBe("job_not_found");

  const results = await Promise.all([1, 2].map(() => rerunJob(world.admin, job.id)));

  expect(results.map(codeOf).sort()).toEqual(["job_not_found", "ok"]);
  await runWorker();
  await world.finished(batch.reference);
  await stopWorker();
  expect(await credited(world)).toEqual(["+254710000001 75.00"]);
  await db().execute(sql`update pgboss.job set state = 'failed' where id = ${job.id}`);
  expect(codeOf(await rerunJob(world.admin, job.id))).toBe("job_stale");
  expect((await auditOf({ reference: job.id })).filter(({ outcome }) => outcome === "ok")).toHaveLength(1);
});

test("leaves a check that was given up on to its payer", async () => {
  const world = await createWorld();
  await stopWorker();
  const { id } = value(
    await uploadBatch(world.payer, { programme: world.codes.programme }, file("payee_id,amount", "A,1")),
  );
  const job = await killWaitingJob(world);
  const batch = await world.batch(id);
  await abandonCheck({ batchId: batch.id, revision: batch.revision }, job.id);

  expect(codeOf(await rerunJob(world.admin, job.id))).toBe("job_given_up");
});

test("shows metrics only to the metrics token, administrators and auditors", async () => {
  const world = await createWorld();
  const read = async (token?: string) => codeOf(await readMetrics(token, origin));
  const readAs = async (actor: World["payer"]) => read(value(await issueToken(actor, { label: "Test" })).token);
  expect([await read(), await read(""), await read("secret")]).toEqual(Array(3).fill("unauthenticated"));
  vi.stubEnv("ANNONA_METRICS_TOKEN", "secret");
  expect([await read("secret"), await read("secre")]).toEqual(["ok", "unauthenticated"]);
  expect(await Promise.all([world.admin, world.auditor, world.payer].map(readAs))).toEqual(["ok", "ok", "forbidden"]);
});

test("keeps counters rising through a late payment, and counts calls into a cumulative histogram", async () => {
  vi.stubEnv("ANNONA_METRICS_TOKEN", "secret");
  const world = await createWorld();
  const { post, momo } = world.codes;
  await world.register(["A,POST,7700112230"]);
  const batch = await world.start(["A,75"]);
  await reportAtDesk(world, batch, { 2: "failed" });
  await reportAtDesk(world, batch, { 2: "paid" });
  await db().execute(sql`
    insert into provider_calls select id, now() - ago, 'send', reply, within, count, total from providers,
    (values (interval '0', 'accepted', 100, 3, 150), ('0', 'unknown', 1000, 1, 850), ('2 days', 'unknown', -1, 1, 40000))
      calls (ago, reply, within, count, total) where code = ${momo}`);

  await foldOldCalls();
  await foldOldCalls();

  const labels = `provider="${momo}",step="send"`;
  expect(value(await readMetrics("secret", origin)).split("\n")).toEqual(
    expect.arrayContaining([
      `annona_payouts_settled_total{provider="${post}"} 1`,
      `annona_payouts_paid_total{provider="${post}"} 1`,
      `annona_payouts_failed{provider="${post}"} 0`,
      `annona_provider_calls_total{${labels},reply="unknown"} 2`,
      `annona_provider_call_seconds_bucket{${labels},le="0.5"} 3`,
      `annona_provider_call_seconds_bucket{${labels},le="30"} 4`,
      `annona_provider_call_seconds_bucket{${labels},le="+Inf"} 5`,
      `annona_provider_call_seconds_sum{${labels}} 41`,
    ]),
  );
  const { providers } = value(await getOverview(world.admin));
  expect(providers.find(({ code }) => code === momo)).toMatchObject({ calls: 4, errors: 1, meanMs: 250, p95Ms: 1000 });
  expect(providers.find(({ code }) => code === post)).toMatchObject({ lastHour: 1, calls: 0 });
});
