import { Linter } from "eslint";
import { expect, test } from "vitest";
import { importDirection } from "./import-direction.mjs";

const graph = new Map([
  ["batches", new Set(["beneficiaries", "payouts"])],
  ["beneficiaries", new Set(["programmes"])],
]);

function faults(file: string, code: string) {
  const plugins = { annona: { rules: { direction: importDirection(() => graph) } } };
  const config: Linter.Config = { files: ["**/*.ts"], plugins, rules: { "annona/direction": "error" } };
  return new Linter().verify(code, config, `${process.cwd()}/${file}`).map(({ message }) => message);
}

test.each([
  ["app/page.ts", "@/lib/adaptors/fhir/claims"],
  ["bin/main.ts", "../sandbox/run"],
  ["lib/adaptors/fhir/claims.ts", "@/lib/batches/states"],
  ["lib/worker.ts", "./batches/jobs"],
  ["lib/batches/approve.ts", "../payouts/slices"],
  ["lib/batches/approve.ts", "@/lib/rails/rail"],
  ["lib/core/money.ts", "@/db/client"],
  ["lib/core/money.ts", "zod"],
  ["lib/core/money.db.test.ts", "@/sandbox/sample"],
])("lets %s import %s", (file, specifier) => {
  expect(faults(file, `import "${specifier}";`)).toEqual([]);
});

test.each([
  ["db/client.ts", "@/lib/core/log", "db may not import core"],
  ["lib/core/ledger/post.ts", "../../rails/rail", "core may not import rails"],
  ["lib/rails/desk/send.ts", "@/lib/payouts", "rails may not import features"],
  ["lib/batches/approve.ts", "../adaptors/fhir/claims", "features may not import adaptors"],
  ["lib/batches/approve.ts", "@/app/_lib/auth", "features may not import entry points"],
  ["app/page.ts", "@/testing/database", "entry points may not import tests"],
  ["lib/payouts/send.ts", "@/lib/vouchers/redeem", "payouts may not import vouchers"],
  ["lib/programmes/fund.ts", "../batches/states", "programmes → batches → beneficiaries → programmes"],
  ["sandbox/providers/bank/server.ts", "../../../lib/core/money", "shares no code"],
])("stops %s importing %s", (file, specifier, fault) => {
  expect(faults(file, `import "${specifier}";`)).toEqual([expect.stringContaining(fault)]);
});

test.each(['export * from "@/app/page";', 'await import("@/app/page");'])("sees the import in %s", (code) => {
  expect(faults("lib/core/money.ts", code)).toEqual([expect.stringContaining("core may not import")]);
});
