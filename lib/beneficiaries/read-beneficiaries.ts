import type { AccountType } from "@/db/schema/providers";
import { checkAccount, likelyTypeOfAccount, typeOfAccount } from "@/lib/core/accounts";
import { payeeIdColumn, type Columns } from "@/lib/core/tables/columns";
import type { CellFault } from "@/lib/core/tables/problem";
import { questionOf, readTable, type TableRow } from "@/lib/core/tables/read-table";
import type { Question, ReadingChoices } from "@/lib/core/tables/reading";
import type { ByteSource } from "@/lib/core/tables/source";
import type { ProviderName } from "@/lib/providers/queries";

export const beneficiaryColumns = {
  payee_id: payeeIdColumn,
  provider: {
    required: true,
    maxLength: 200,
    synonyms: `provider code, payment provider, fsp, fsp code, bank, bank code, operator, institution, prestataire,
      fournisseur, banque, opérateur, établissement, proveedor, banco, operador, entidad`,
  },
  account: {
    required: true,
    maxLength: 64,
    kind: "account",
    synonyms: `account number, acct, acct number, bank account, bank account number, financial address, iban, wallet,
      msisdn, phone, phone number, mobile, mobile number, telephone, compte, numéro de compte, compte bancaire, rib,
      numéro de téléphone, portable, cuenta, número de cuenta, cuenta bancaria, teléfono, número de teléfono, móvil,
      celular`,
  },
  name: {
    maxLength: 200,
    synonyms: `names, full name, payee name, beneficiary name, recipient name, account name, account holder, nom,
      nom complet, nom du bénéficiaire, nom et prénom, nom et prénoms, titulaire, nombre, nombre completo,
      nombre del beneficiario, nombre y apellidos, titular`,
  },
} satisfies Columns;

type Line = TableRow<keyof typeof beneficiaryColumns>;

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

function beneficiaryOf<Provider>(
  line: Line,
  provider: Provider,
  type: AccountType,
  country: string,
): Omit<BeneficiaryRow, "provider"> & { provider: Provider } {
  const { row, cells, faults } = line;
  const read = {
    row,
    payeeId: cells.payee_id,
    provider,
    account: "",
    name: cells.name,
    faults,
    warnings: [] as CellFault[],
  };
  if (!cells.account) return read;
  const checked = checkAccount(cells.account, type, country);
  // A phone without its trunk zero is still one number. A bank account without its zeros may be someone else's.
  if (line.accountWasNumber && type === "number") faults.push({ column: "account", code: "spreadsheet_zeros" });
  else if (!checked.ok) faults.push({ column: "account", ...checked.fault });
  else {
    read.account = checked.account;
    if (checked.warning) read.warnings.push({ column: "account", ...checked.warning });
  }
  return read;
}

/** Streams a beneficiary file in groups, with what can be checked from the file and the list of providers. */
export async function* readBeneficiaries(
  source: ByteSource,
  rules: BeneficiaryRules,
  choices?: ReadingChoices,
): AsyncGenerator<BeneficiaryRow[]> {
  const providers = new Map(rules.providers.map((provider) => [provider.code.toUpperCase(), provider]));
  const options = rules.providers.map(({ code }) => code).join(", ");

  function check(line: Line): BeneficiaryRow {
    const { cells, faults } = line;
    const provider = providers.get(cells.provider.toUpperCase());
    if (cells.provider && !provider) faults.push({ column: "provider", code: "provider_unknown", params: { options } });
    return beneficiaryOf(line, provider, provider?.accountType ?? typeOfAccount(cells.account), rules.country);
  }

  for await (const rows of readTable(source, { columns: beneficiaryColumns }, choices)) yield rows.map(check);
}

/** The same without a list of providers: each stays as written, and an account is judged by its own spelling. */
export async function* readBeneficiariesAlone(
  source: ByteSource,
  country: string,
  choices?: ReadingChoices,
): AsyncGenerator<(Omit<BeneficiaryRow, "provider"> & { provider: string })[]> {
  for await (const rows of readTable(source, { columns: beneficiaryColumns }, choices)) {
    yield rows.map((line) =>
      beneficiaryOf(line, line.cells.provider, likelyTypeOfAccount(line.cells.account, country), country),
    );
  }
}

export function beneficiaryQuestion(
  source: ByteSource,
  _rules: BeneficiaryRules,
  choices?: ReadingChoices,
): Promise<Question | undefined> {
  return questionOf(readTable(source, { columns: beneficiaryColumns }, choices));
}
