import { checkAccount, hasLostDigits } from "@/lib/core/accounts";
import type { CellFault } from "@/lib/core/tables/problem";
import { readTable, type TableRow } from "@/lib/core/tables/read-table";
import type { Question, ReadingChoices } from "@/lib/core/tables/reading";
import type { ByteSource } from "@/lib/core/tables/source";
import type { ProviderName } from "@/lib/providers/queries";

export const beneficiaryColumns = {
  payee_id: { required: true, filled: true, maxLength: 100 },
  provider: { required: true, maxLength: 200 },
  account: { required: true, maxLength: 64 },
  name: { maxLength: 200 },
};

export interface BeneficiaryRow {
  row: number;
  payeeId: string;
  provider: ProviderName | undefined;
  /** In its stored spelling, or empty. */
  account: string;
  name: string;
  faults: CellFault[];
  warnings: CellFault[];
}

export interface BeneficiaryRules {
  country: string;
  providers: ProviderName[];
}

/** Streams a beneficiary file in groups, with what can be checked from the file and the list of providers. */
export async function* readBeneficiaries(
  source: ByteSource,
  rules: BeneficiaryRules,
  _choices?: ReadingChoices,
): AsyncGenerator<BeneficiaryRow[]> {
  const providers = new Map(rules.providers.map((provider) => [provider.code.toUpperCase(), provider]));
  const options = rules.providers.map(({ code }) => code).join(", ");

  function check({ row, cells, faults }: TableRow<keyof typeof beneficiaryColumns>): BeneficiaryRow {
    if (hasLostDigits(cells.payee_id)) faults.push({ column: "payee_id", code: "spreadsheet_exponent" });
    const provider = providers.get(cells.provider.toUpperCase());
    if (cells.provider && !provider) faults.push({ column: "provider", code: "provider_unknown", params: { options } });
    const checked = cells.account
      ? checkAccount(cells.account, provider?.accountType ?? null, rules.country)
      : undefined;
    if (checked?.ok === false) faults.push({ column: "account", ...checked.fault });
    const warnings = checked?.ok && checked.warning ? [{ column: "account", ...checked.warning }] : [];
    return {
      row,
      payeeId: cells.payee_id,
      provider,
      account: checked?.ok ? checked.account : "",
      name: cells.name,
      faults,
      warnings,
    };
  }

  for await (const rows of readTable(source, beneficiaryColumns)) yield rows.map(check);
}

export async function beneficiaryQuestion(
  _source: ByteSource,
  _rules: BeneficiaryRules,
  _choices?: ReadingChoices,
): Promise<Question | undefined> {
  return undefined;
}
