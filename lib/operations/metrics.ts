import { createHash, timingSafeEqual } from "node:crypto";
import { z } from "zod";
import type { Origin } from "@/lib/core/access/origin";
import { can } from "@/lib/core/access/permissions";
import { fail, ok, type Result } from "@/lib/core/result";
import { auditedRead } from "@/lib/core/run-once";
import { readSettings } from "@/lib/core/settings";
import { actorForToken } from "@/lib/people/tokens";
import { latencyBoundsMs } from "@/lib/providers/calls";
import { callGroups, callsWithin, countLiveWorkers, payoutFigures, queueFigures, total } from "./figures";
import type { CallGroup, PayoutFigures } from "./figures";

type Sample = [labels: Record<string, string>, value: number, suffix?: string];

function family(name: string, type: "gauge" | "counter" | "histogram", help: string, samples: Sample[]): string {
  const lines = samples.map(([labels, value, suffix = ""]) => {
    // Labels are codes, which JSON and Prometheus quote alike.
    const pairs = Object.entries(labels).map(([label, text]) => `${label}=${JSON.stringify(text)}`);
    return `annona_${name}${suffix}${pairs.length > 0 ? `{${pairs.join()}}` : ""} ${value}\n`;
  });
  return `# HELP annona_${name} ${help}\n# TYPE annona_${name} ${type}\n${lines.join("")}`;
}

function samplesBy(calls: CallGroup[], labelsOf: (group: CallGroup) => Sample[0]): [Sample[0], CallGroup[]][] {
  const series = new Map<string, [Sample[0], CallGroup[]]>();
  for (const group of calls) {
    const labels = labelsOf(group);
    const key = JSON.stringify(labels);
    series.set(key, [labels, [...(series.get(key)?.[1] ?? []), group]]);
  }
  return [...series.values()];
}

function callFamilies(calls: CallGroup[]): string[] {
  const countOf = (groups: CallGroup[]): number => total(groups, ({ count }) => count);
  const replies = samplesBy(calls, ({ code, step, reply }) => ({ provider: code, step, reply }));
  const latencies = samplesBy(calls, ({ code, step }) => ({ provider: code, step })).flatMap(
    ([labels, groups]): Sample[] => [
      ...latencyBoundsMs.map((ms): Sample => [
        { ...labels, le: String(ms / 1000) },
        callsWithin(groups, ms),
        "_bucket",
      ]),
      [{ ...labels, le: "+Inf" }, countOf(groups), "_bucket"],
      [labels, total(groups, ({ totalMs }) => totalMs) / 1000, "_sum"],
      [labels, countOf(groups), "_count"],
    ],
  );
  return [
    family(
      "provider_calls_total",
      "counter",
      "Calls to providers. The reply unknown is an error or a timeout.",
      replies.map(([labels, groups]) => [labels, countOf(groups)]),
    ),
    family("provider_call_seconds", "histogram", "How long calls to providers took.", latencies),
  ];
}

async function metricsText(): Promise<string> {
  const [workers, queues, providers, calls] = await Promise.all([
    countLiveWorkers(),
    queueFigures(),
    payoutFigures(),
    callGroups("ever"),
  ]);
  const byProvider = (figure: Exclude<keyof PayoutFigures, "code" | "name">): Sample[] =>
    providers.map((row) => [{ provider: row.code }, row[figure]]);
  const jobs = queues.flatMap((row) =>
    (["ready", "delayed", "running", "dead"] as const).map((state): Sample => [{ queue: row.name, state }, row[state]]),
  );
  const waits = queues.map((row): Sample => [{ queue: row.name }, row.oldestReadySeconds]);
  return [
    family("workers", "gauge", "Workers seen in the last 15 seconds.", [[{}, workers]]),
    family("jobs", "gauge", "Jobs in each queue.", jobs),
    family("oldest_ready_job_seconds", "gauge", "How long the oldest ready job has waited.", waits),
    family("payouts_settled_total", "counter", "Payouts that are paid, failed or cancelled.", byProvider("settled")),
    family("payouts_paid_total", "counter", "Payouts that are paid.", byProvider("paid")),
    family("payouts_failed", "gauge", "Payouts that stand as failed.", byProvider("failed")),
    family("payouts_unsent", "gauge", "Payouts approved and not yet sent.", byProvider("unsent")),
    family("payouts_in_flight", "gauge", "Payouts sent, with no outcome yet.", byProvider("inFlight")),
    family("payouts_unknown", "gauge", "Payouts with no outcome that are before a person.", byProvider("unknown")),
    family(
      "oldest_unknown_seconds",
      "gauge",
      "Time since the oldest of those was sent.",
      byProvider("oldestUnknownSeconds"),
    ),
    ...callFamilies(calls),
  ].join("");
}

function isMetricsToken(token: string): boolean {
  const wanted = readSettings(z.object({ ANNONA_METRICS_TOKEN: z.string().optional() })).ANNONA_METRICS_TOKEN;
  // Digests have one length, so the comparison tells nothing of the token's.
  const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
  return !!wanted && timingSafeEqual(digest(token), digest(wanted));
}

/** In Prometheus's text format, for the installation's metrics token or an administrator's or auditor's own. */
export async function readMetrics(token: string | undefined, origin: Origin): Promise<Result<string>> {
  if (!token) return fail("unauthenticated");
  if (!isMetricsToken(token)) {
    const actor = await actorForToken(token, origin);
    if (!actor.ok) return actor;
    if (!can(actor.value, "operations.read")) {
      return auditedRead(actor.value, { kind: "permission", reference: "operations.read" }, fail("forbidden"));
    }
  }
  return ok(await metricsText());
}
