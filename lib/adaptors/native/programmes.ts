import { z } from "zod";
import { periods } from "@/db/schema/programmes";
import { toDecimal } from "@/lib/core/money";
import { ok } from "@/lib/core/result";
import { cycleAt } from "@/lib/programmes/cycles";
import { getProgramme, listProgrammes, type ProgrammeView } from "@/lib/programmes/queries";
import { fundingInput, recordFunding } from "@/lib/programmes/record-funding";
import { operation, present, type Operation } from "./operation";
import { amount } from "./shapes";

const programme = z
  .object({
    code: z.string(),
    name: z.string(),
    organisation: z.string(),
    currency: z.string(),
    country: z.string(),
    period: z.enum(periods),
    currentCycle: z.string(),
    balance: z.object({ available: amount, held: amount, paid: amount, fees: amount, suspense: amount }),
  })
  .meta({ id: "Programme" });

function programmeView(found: ProgrammeView): z.output<typeof programme> {
  const { code, name, currency, country, period, balances } = found;
  const balance = {
    available: toDecimal(balances.available, currency),
    held: toDecimal(balances.held, currency),
    paid: toDecimal(balances.paid, currency),
    fees: toDecimal(balances.fees, currency),
    suspense: toDecimal(balances.suspense, currency),
  };
  const organisation = found.organisation.code;
  return { code, name, organisation, currency, country, period, currentCycle: cycleAt(found), balance };
}

export const programmeOperations: Operation[] = [
  operation({
    id: "listProgrammes",
    method: "GET",
    path: "/programmes",
    summary: "List the programmes that the caller can see",
    role: "any",
    reply: z.object({ items: z.array(programme) }),
    handle: async ({ actor }) => ok({ items: (await listProgrammes(actor)).map(programmeView) }),
  }),
  operation({
    id: "getProgramme",
    method: "GET",
    path: "/programmes/{code}",
    summary: "Read a programme and its balance",
    role: "any of its organisation",
    reply: programme,
    refusals: ["programme_not_found"],
    handle: ({ actor, params }) => present(getProgramme(actor, params.code), programmeView),
  }),
  operation({
    id: "recordFunding",
    method: "POST",
    path: "/programmes/{code}/fundings",
    summary: "Record money that the treasury has made available",
    role: "treasurer",
    body: fundingInput,
    status: 201,
    reply: z.object({ id: z.int(), amount, currency: z.string(), reference: z.string() }).meta({ id: "Funding" }),
    refusals: ["programme_not_found", "funding_repeated"],
    handle: ({ actor, params, body, requestKey }) => recordFunding(actor, params.code, body, requestKey),
  }),
];
