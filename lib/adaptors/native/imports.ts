import { z } from "zod";
import { beneficiaryImports } from "@/db/schema/beneficiaries";
import { getImport, type ImportView } from "@/lib/beneficiaries/import-queries";
import { uploadBeneficiaries } from "@/lib/beneficiaries/upload-beneficiaries";
import { operation, present, type Operation } from "./operation";
import { readingOf, readingQuery } from "./reading";
import { accepted, moment, problems, problemsFile, problemsView, programmeChoice } from "./shapes";

const beneficiaryImport = z
  .object({
    id: z.string(),
    programme: z.string(),
    status: z.enum(beneficiaryImports.status.enumValues),
    rowsRead: z.int(),
    added: z.int(),
    changed: z.int(),
    problems,
    warnings: problems,
    createdAt: moment,
  })
  .meta({ id: "BeneficiaryImport" });

async function importView(found: ImportView): Promise<z.output<typeof beneficiaryImport>> {
  const { reference, status, rowsRead, added, changed } = found;
  return {
    id: reference,
    programme: found.programme.code,
    status,
    rowsRead,
    added,
    changed,
    problems: await problemsView(reference, found.problemCount),
    warnings: await problemsView(reference, found.warningCount),
    createdAt: found.createdAt.toISOString(),
  };
}

const role = "payer, approver, auditor or client";

export const importOperations: Operation[] = [
  operation({
    id: "importBeneficiaries",
    method: "POST",
    path: "/beneficiary-imports",
    summary: "Import a file of payee_id, provider, account and, optionally, name",
    role: "payer or client",
    query: { programme: programmeChoice, ...readingQuery },
    body: "file",
    status: 202,
    reply: accepted,
    refusals: ["programme_not_found", "programme_ambiguous"],
    handle: ({ actor, query, upload, requestKey }) =>
      uploadBeneficiaries(actor, { programme: query.programme, reading: readingOf(query) }, upload, requestKey),
  }),
  operation({
    id: "getImport",
    method: "GET",
    path: "/beneficiary-imports/{id}",
    summary: "Read an import's status, with its first problems and warnings",
    role,
    reply: beneficiaryImport,
    refusals: ["import_not_found"],
    handle: ({ actor, params }) => present(getImport(actor, params.id), importView),
  }),
  operation({
    id: "downloadImportProblems",
    method: "GET",
    path: "/beneficiary-imports/{id}/problems.csv",
    summary: "Download every problem that stopped an import",
    role,
    reply: "csv",
    refusals: ["import_not_found"],
    handle: ({ actor, params, flavour }) =>
      present(getImport(actor, params.id), (found) => problemsFile(found.reference, found.problemCount, flavour)),
  }),
  operation({
    id: "downloadImportWarnings",
    method: "GET",
    path: "/beneficiary-imports/{id}/warnings.csv",
    summary: "Download every warning about rows that were accepted",
    role,
    reply: "csv",
    refusals: ["import_not_found"],
    handle: ({ actor, params, flavour }) =>
      present(getImport(actor, params.id), ({ reference, warningCount }) => ({
        ...problemsFile(reference, warningCount, flavour),
        name: `${reference}-warnings.csv`,
      })),
  }),
];
