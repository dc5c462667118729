import { and, eq } from "drizzle-orm";
import { getExampleNumber, type CountryCode } from "libphonenumber-js/max";
import examples from "libphonenumber-js/mobile/examples";
import { z } from "zod";
import { db } from "@/db/client";
import { grants, type Role } from "@/db/schema/people";
import { payoutOrders, slices } from "@/db/schema/payouts";
import { approveBatch } from "@/lib/batches/approve-batch";
import type { Batch } from "@/lib/batches/find-batch";
import { getBatch } from "@/lib/batches/queries";
import { uploadBatch } from "@/lib/batches/upload-batch";
import { getImport } from "@/lib/beneficiaries/import-queries";
import { uploadBeneficiaries } from "@/lib/beneficiaries/upload-beneficiaries";
import { systemActor, type Actor } from "@/lib/core/access/actor";
import type { Upload } from "@/lib/core/files";
import { amountText, code, parse } from "@/lib/core/parse";
import { sliceReference } from "@/lib/core/references";
import { explain, type Result } from "@/lib/core/result";
import { SettingsError } from "@/lib/core/settings";
import { recordTypedOutcomes } from "@/lib/desk/record-results";
import { takeSlice } from "@/lib/desk/take-slice";
import { personActor } from "@/lib/people/actors";
import { cycleAt } from "@/lib/programmes/cycles";
import { findProgramme, type Programme } from "@/lib/programmes/find-programme";
import { recordFunding } from "@/lib/programmes/record-funding";
import { listProviderNames, type ProviderName } from "@/lib/providers/queries";
import { wireFeatures } from "@/lib/wiring";
import { waitUntil } from "../machine";

const programmeSample = z.strictObject({
  code,
  funds: amountText,
  payees: z.int().min(0).max(99_999).default(0),
  /** Payees take these, and the providers, in turn. */
  amounts: z.array(amountText).min(1).default(["100"]),
  providers: z.array(code).default([]),
  pastCycles: z.int().min(0).max(24).default(0),
  /** How far this cycle's batch has got. Without it, there is none. */
  current: z.enum(["needs_fixing", "awaiting_approval", "paying"]).optional(),
});
type Sample = z.output<typeof programmeSample>;

function must<T>(result: Result<T>): T {
  if (!result.ok) throw new SettingsError(`The sample data could not be made. ${explain(result)}`);
  return result.value;
}

async function someone(role: Role, scope: { organisationId: number } | { providerId: number }): Promise<Actor> {
  const inScope =
    "providerId" in scope ? eq(grants.providerId, scope.providerId) : eq(grants.organisationId, scope.organisationId);
  const [grant] = await db()
    .select()
    .from(grants)
    .where(and(eq(grants.role, role), inScope))
    .orderBy(grants.personId);
  if (!grant) throw new SettingsError(`The sample data needs a person with the ${role} role.`);
  return personActor(grant.personId, { via: "command", address: null, requestId: null });
}

async function waitFor<T>(read: () => Promise<Result<T>>, isReady: (value: T) => boolean): Promise<T> {
  if (!(await waitUntil(async () => isReady(must(await read())), 120_000))) {
    throw new SettingsError("The worker did not finish the sample data.");
  }
  return must(await read());
}

const digits = (number: number, width: number): string => String(number).padStart(width, "0");
const payeeId = ({ code }: Sample, number: number): string => `${code}-${digits(number, 5)}`;
const inTurn = <T>(list: T[], number: number): T | undefined => list[number % list.length];
const upTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index + 1);
const csv = (name: string, lines: string[]): Upload => ({ name, body: [Buffer.from(lines.join("\n"))] });

function accountOf(programme: Programme, provider: ProviderName | undefined, number: number): string {
  if (provider?.accountType !== "phone") return `00${digits(programme.id, 2)}${digits(number, 6)}`;
  // The simulated provider rejects wallets that end in 999 or 998, which gives the sample a few failures.
  const ending = number % 53 === 0 ? `${digits(number % 97, 2)}${number % 2 ? 998 : 999}` : digits(number, 5);
  return `${getExampleNumber(programme.country as CountryCode, examples)?.number.slice(0, -6)}${programme.id % 10}${ending}`;
}

async function registerPayees(sample: Sample, programme: Programme, payer: Actor): Promise<void> {
  const known = await listProviderNames();
  const rows = upTo(sample.payees).map((number) => {
    const provider = known.find(({ code }) => code === inTurn(sample.providers, number));
    return [
      payeeId(sample, number),
      provider?.code,
      provider && accountOf(programme, provider, number),
      `Sample Payee ${number}`,
    ].join(",");
  });
  const file = csv(`${sample.code.toLowerCase()}-beneficiaries.csv`, ["payee_id,provider,account,name", ...rows]);
  const { id } = must(await uploadBeneficiaries(payer, { programme: sample.code }, file, `sample:${sample.code}`));
  const done = await waitFor(
    () => getImport(payer, id),
    ({ status }) => status !== "checking",
  );
  if (done.status !== "done") {
    throw new SettingsError(`The sample beneficiaries of ${sample.code} were refused: see import ${id}.`);
  }
}

async function workDesks(batch: Batch): Promise<void> {
  const desks = (await listProviderNames()).filter(({ rail }) => rail === "desk").map(({ id }) => id);
  const found = await db()
    .select()
    .from(slices)
    .innerJoin(payoutOrders, eq(payoutOrders.id, slices.orderId))
    .where(eq(payoutOrders.reference, batch.reference));
  for (const { slices: slice } of found) {
    if (!desks.includes(slice.providerId) || slice.state === "done") continue;
    const clerk = await someone("clerk", { providerId: slice.providerId });
    const { id } = must(await takeSlice(clerk, sliceReference(batch.reference, slice.number)));
    must(await recordTypedOutcomes(clerk, id, { restPaid: slice.count }));
  }
}

/** Runs the cycle `shift` cycles from now: to its end if it is past, and otherwise as far as the sample says. */
async function runCycle(sample: Sample, programme: Programme, payer: Actor, shift: number): Promise<void> {
  const cycle = cycleAt(programme, new Date(), shift);
  const count = Math.ceil(sample.payees * 0.93 ** -shift);
  const rows = upTo(count).map(
    (number) => `${payeeId(sample, number)},${inTurn(sample.amounts, number)},${programme.code} ${cycle}`,
  );
  const goal = shift < 0 ? "completed" : sample.current;
  const faulty =
    goal === "needs_fixing" ? [`${payeeId(sample, 0)},${sample.amounts[0]},`, `${payeeId(sample, 1)},0,`] : [];
  const file = csv(`${sample.code.toLowerCase()}-${cycle}.csv`, ["payee_id,amount,narration", ...rows, ...faulty]);
  const key = `sample:${sample.code}:${cycle}`;
  const uploaded = await uploadBatch(payer, { programme: sample.code, cycle }, file, key);
  // An earlier start, in an earlier cycle, made this one differently.
  if (!uploaded.ok && uploaded.code === "request_key_reused") return;
  const read = (): Promise<Result<Batch>> => getBatch(payer, must(uploaded).id);
  const batch = await waitFor(read, ({ state }) => state !== "checking");
  if (goal !== "paying" && goal !== "completed") return;

  if (batch.state === "awaiting_approval") {
    must(await approveBatch(await someone("approver", programme), batch.reference, { digest: batch.digest }));
  }
  if (goal === "paying") return;
  await workDesks(batch);
  await waitFor(read, ({ state }) => state !== "paying");
}

async function loadProgramme(sample: Sample): Promise<void> {
  const programme = must(await findProgramme(db(), systemActor("sandbox"), sample.code, "setup.change"));
  const funding = { amount: sample.funds, reference: "SAMPLE-BUDGET" };
  must(await recordFunding(await someone("treasurer", programme), sample.code, funding, `sample:funds:${sample.code}`));
  if (sample.payees === 0) return;
  const payer = await someone("payer", programme);
  await registerPayees(sample, programme, payer);
  for (let shift = -sample.pastCycles; shift < (sample.current ? 1 : 0); shift++) {
    await runCycle(sample, programme, payer, shift);
  }
}

/** Makes sample data through the real use cases, as the set-up's own people. Request keys make it safe to repeat. */
export async function loadSample(section: unknown): Promise<void> {
  const { sample } = must(
    parse(z.object({ sample: z.strictObject({ programmes: z.array(programmeSample) }) }), { sample: section }),
  );
  wireFeatures();
  await Promise.all(sample.programmes.map(loadProgramme));
}
