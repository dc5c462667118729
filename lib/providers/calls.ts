import { sql } from "drizzle-orm";
import { db } from "@/db/client";
import { providerCalls } from "@/db/schema/providers";
import { log } from "@/lib/core/log";

export const latencyBoundsMs = [100, 250, 500, 1000, 2500, 5000, 10_000, 30_000];

/** Makes a call to a provider and counts it. A failure to count must not lose the reply. */
export async function counted<Reply extends { kind: string }>(
  providerId: number,
  step: "send" | "lookUp",
  call: () => Promise<Reply>,
): Promise<Reply> {
  const began = performance.now();
  const reply = await call();
  const totalMs = Math.round(performance.now() - began);
  const withinMs = latencyBoundsMs.find((bound) => totalMs <= bound) ?? -1;
  await db()
    .insert(providerCalls)
    .values({
      providerId,
      minute: sql`date_trunc('minute', now())`,
      step,
      reply: reply.kind,
      withinMs,
      count: 1,
      totalMs,
    })
    .onConflictDoUpdate({
      target: [
        providerCalls.minute,
        providerCalls.providerId,
        providerCalls.step,
        providerCalls.reply,
        providerCalls.withinMs,
      ],
      set: { count: sql`provider_calls.count + 1`, totalMs: sql`provider_calls.total_ms + ${totalMs}` },
    })
    .catch((err: unknown) => log.warn({ err }, "A call to a provider was not counted"));
  return reply;
}
