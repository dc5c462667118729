export interface Column {
  /** The header must be there. */
  required?: boolean;
  /** The cell must not be empty. */
  filled?: boolean;
  maxLength: number;
  /** Text, unless said otherwise. A table's first column is the id of its rows, and it has at most one amount. */
  kind?: "id" | "account" | "amount";
  /** Other headers that mean this column, parted by commas. Case, accents, spacing and small words do not count. */
  synonyms?: string;
}

export type Columns<Name extends string = string> = Record<Name, Column>;

// Columns that more than one kind of file has. Synonyms are in English, French and Spanish.

export const payeeIdColumn = {
  required: true,
  filled: true,
  maxLength: 100,
  kind: "id",
  synonyms: `id, payee, payee number, payee code, payee functional id, functional id, beneficiary, beneficiary id,
    id beneficiary, beneficiary number, beneficiary code, recipient, recipient id, employee id, employee number, staff id,
    staff number, household id, national id, id number, identifier, identifiant, bénéficiaire, id bénéficiaire,
    identifiant bénéficiaire, code bénéficiaire, numéro bénéficiaire, matricule, identificador, identificación,
    beneficiario, id beneficiario, identificador beneficiario, código beneficiario, número beneficiario, cédula`,
} satisfies Column;

export const amountColumn = {
  maxLength: 64,
  kind: "amount",
  synonyms: `amt, sum, value, total, total amount, payment, payment amount, amount paid, paid amount, amount to pay,
    amount due, amount payable, transfer amount, net, net amount, net pay, montant, montant à payer, montant payé,
    montant net, montant total, net à payer, somme, valeur, importe, importe a pagar, importe pagado, importe neto,
    importe total, monto, monto a pagar, monto pagado, monto neto, monto total, valor, cantidad, suma`,
} satisfies Column;

export const currencyColumn = {
  maxLength: 20,
  synonyms: "ccy, currency code, devise, code devise, monnaie, moneda, código moneda, divisa",
} satisfies Column;
