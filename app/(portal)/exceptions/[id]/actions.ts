"use server";

import { refresh } from "next/cache";
import { refused, requestKey, text } from "@/app/_lib/forms";
import { oneOf, positive } from "@/app/_lib/params";
import { requireActor } from "@/app/_lib/session";
import type { FormState } from "@/components/form/state";
import { invalid, type Result } from "@/lib/core/result";
import { answerSignOff } from "@/lib/core/sign-offs";
import { proposeDecision } from "@/lib/decisions/propose";

async function finish(result: Result<unknown>): Promise<FormState> {
  if (!result.ok) return refused(result, (path) => path.replace(/\..*/, ""));
  refresh();
  return {};
}

export async function proposeAction(_previous: FormState, form: FormData): Promise<FormState> {
  const actor = await requireActor();
  const outcome = text(form, "outcome");
  const which = oneOf(["all", "chosen", "split"], text(form, "which"));
  if (!which) return refused(invalid("which", "required"));
  const chosen = [...form.getAll("ticked"), text(form, "payouts") ?? ""].join(" ").match(/[^\s,;]+/g) ?? [];
  // Someone who ticks two payouts must not find that they have decided thousands.
  if (which === "all" && chosen.length > 0) return refused(invalid("which", "payouts_all_and_chosen"));
  const input = {
    outcome,
    payouts: which === "all" ? undefined : chosen,
    others: which === "split" ? (outcome === "paid" ? "failed" : "paid") : undefined,
    evidence: text(form, "evidence"),
    providerReference: text(form, "providerReference"),
  };
  return finish(await proposeDecision(actor, positive(text(form, "exception")) ?? 0, input, requestKey(form)));
}

export async function answerAction(_previous: FormState, form: FormData): Promise<FormState> {
  const actor = await requireActor();
  const answer = oneOf(["confirm", "decline", "withdraw"], text(form, "answer"));
  if (!answer) return refused(invalid("answer", "required"));
  const id = positive(text(form, "proposal")) ?? 0;
  return finish(await answerSignOff(actor, id, answer, { note: text(form, "note") }, requestKey(form)));
}
