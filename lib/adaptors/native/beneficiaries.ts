import { z } from "zod";
import {
  addBeneficiary,
  beneficiaryEditInput,
  editBeneficiary,
  newBeneficiaryInput,
  type SavedBeneficiary,
} from "@/lib/beneficiaries/edit-beneficiary";
import { getBeneficiary, searchBeneficiaries, type BeneficiaryView } from "@/lib/beneficiaries/queries";
import { code, line } from "@/lib/core/parse";
import { ok } from "@/lib/core/result";
import { operation, present, type Operation } from "./operation";
import { fault, faultView, paged, wholeNumber } from "./shapes";

const beneficiary = z
  .object({
    id: z.int(),
    version: z.int(),
    organisation: z.string(),
    payeeId: z.string(),
    name: z.string().nullable(),
    provider: z.string().nullable(),
    accountEnding: z.string().nullable().describe("At most the last four characters"),
    active: z.boolean(),
    payable: z.boolean().describe("Active, with a provider and an account"),
  })
  .meta({ id: "Beneficiary" });

function beneficiaryView(found: BeneficiaryView): z.output<typeof beneficiary> {
  const { id, version, payeeId, name, accountEnding, active } = found;
  const [organisation, provider] = [found.organisation.code, found.provider?.code ?? null];
  return { id, version, organisation, payeeId, name, provider, accountEnding, active, payable: !found.obstacle };
}

const saved = z.object({ id: z.int(), version: z.int(), warning: fault.nullable() }).meta({ id: "SavedBeneficiary" });

function savedView({ id, version, warning }: SavedBeneficiary): z.output<typeof saved> {
  return { id, version, warning: warning ? faultView(warning) : null };
}

/** `Number` alone would also take "1e3" and "0x10" for ids. No beneficiary has the id 0. */
function idIn(text: string): number {
  return /^\d{1,15}$/.test(text) ? Number(text) : 0;
}

export const beneficiaryOperations: Operation[] = [
  operation({
    id: "searchBeneficiaries",
    method: "GET",
    path: "/beneficiaries",
    summary: "Find beneficiaries, in order of organisation and payee id",
    role: "payer, approver, auditor or client",
    query: {
      search: line(200).optional().describe("The start of a payee id, or the starts of words in a name"),
      organisation: code.optional(),
      provider: code.optional(),
      after: wholeNumber(1, Number.MAX_SAFE_INTEGER).describe("The last id of the page before"),
    },
    reply: paged(beneficiary),
    async handle({ actor, query: { search, ...filter } }) {
      const { items, more } = await searchBeneficiaries(actor, { ...filter, text: search });
      return ok({ items: items.map(beneficiaryView), more });
    },
  }),
  operation({
    id: "getBeneficiary",
    method: "GET",
    path: "/beneficiaries/{id}",
    summary: "Read a beneficiary, with the ending of their account",
    role: "payer, approver, auditor or client",
    reply: beneficiary,
    refusals: ["beneficiary_not_found"],
    handle: ({ actor, params }) => present(getBeneficiary(actor, idIn(params.id)), beneficiaryView),
  }),
  operation({
    id: "addBeneficiary",
    method: "POST",
    path: "/beneficiaries",
    summary: "Add one beneficiary",
    role: "payer or client",
    body: newBeneficiaryInput,
    status: 201,
    reply: saved,
    refusals: ["programme_not_found", "programme_ambiguous", "beneficiary_exists"],
    handle: ({ actor, body, requestKey }) => present(addBeneficiary(actor, body, requestKey), savedView),
  }),
  operation({
    id: "editBeneficiary",
    method: "PATCH",
    path: "/beneficiaries/{id}",
    summary: "Edit, deactivate or reactivate a beneficiary. What is left out stays, and null clears it",
    role: "payer or client",
    body: beneficiaryEditInput,
    reply: saved,
    refusals: ["beneficiary_not_found", "beneficiary_changed"],
    handle: ({ actor, params, body }) => present(editBeneficiary(actor, idIn(params.id), body), savedView),
  }),
];
