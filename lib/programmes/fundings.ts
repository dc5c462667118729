import { and, eq, sql } from "drizzle-orm";
import { db } from "@/db/client";
import { fundings } from "@/db/schema/programmes";
import type { Actor } from "@/lib/core/access/actor";
import { parse, parseAmountField } from "@/lib/core/parse";
import { fail, ok, type Result } from "@/lib/core/result";
import { auditedRead } from "@/lib/core/run-once";
import { findProgramme } from "./find-programme";
import type { ProgrammeView } from "./queries";
import { fundingInput } from "./record-funding";

/** What `recordFunding` would make of the input. It records nothing. */
export async function previewFunding(
  actor: Actor,
  code: string,
  input: unknown,
): Promise<Result<{ amountMinor: bigint; reference: string }>> {
  const found = await findProgramme(db(), actor, code, "programme.fund");
  const programme = await auditedRead(actor, { kind: "programme", reference: code }, found);
  if (!programme.ok) return programme;
  const parsed = parse(fundingInput, input);
  if (!parsed.ok) return parsed;
  const { reference } = parsed.value;
  const amount = parseAmountField("amount", parsed.value.amount, programme.value.currency);
  if (!amount.ok) return amount;
  const isSame = and(eq(fundings.programmeId, programme.value.id), sql`lower(reference) = lower(${reference})`);
  if (await db().$count(fundings, isSame)) return fail("funding_repeated", { reference });
  return ok({ amountMinor: amount.value, reference });
}

/** Takes a programme from `getProgramme`, which has checked who may see it. */
export async function getFunding(programme: ProgrammeView, id: number): Promise<Result<typeof fundings.$inferSelect>> {
  const [funding] = await db()
    .select()
    .from(fundings)
    .where(and(eq(fundings.programmeId, programme.id), eq(fundings.id, id)));
  return funding ? ok(funding) : fail("not_found");
}
