import { electronicFormatIBAN, getCountrySpecifications, validateIBAN, ValidationErrorsIBAN } from "ibantools";
import { getCountryCallingCode, isSupportedCountry, parsePhoneNumberFromString } from "libphonenumber-js/max";
import type { AccountType } from "@/db/schema/providers";
import { decrypt, encrypt, lookUpHash } from "./keys";
import type { Fault } from "./result";
import { hasLostDigits, plainDigits } from "./tables/text";

export { hasLostDigits };

export type CheckedAccount = { ok: true; account: string; warning?: Fault } | { ok: false; fault: Fault };

const ibanCountries = getCountrySpecifications();

export function isCountry(code: string): boolean {
  return isSupportedCountry(code);
}

/** A country code and check digits, and about the length of that country's IBANs. */
function looksLikeIban(compact: string): boolean {
  const length = /^[A-Z]{2}\d\d/.test(compact) && ibanCountries[compact.slice(0, 2)]?.chars;
  return Boolean(length && Math.abs(compact.length - length) <= 3);
}

/** What an account is, judged by its own spelling. Bare digits are a bank's number: they may only look like a phone's. */
export function typeOfAccount(text: string): AccountType {
  if (/^\(?\+/.test(text)) return "phone";
  return looksLikeIban(electronicFormatIBAN(text) ?? "") ? "iban" : "number";
}

function checkPhone(text: string, country: string): CheckedAccount {
  const defaultCountry = isSupportedCountry(country) ? country : undefined;
  const phone = parsePhoneNumberFromString(text.replace(/^\(\+/, "+("), { defaultCountry, extract: false });
  const type = phone?.ext === undefined && phone?.getType();
  if (phone && (type === "MOBILE" || type === "FIXED_LINE_OR_MOBILE")) return { ok: true, account: phone.number };
  // People write 00 for + even where their own country dials abroad in another way. A bank's number may start so too.
  return defaultCountry && text.startsWith(`00${getCountryCallingCode(defaultCountry)}`)
    ? checkPhone(`+${text.slice(2)}`, country)
    : { ok: false, fault: { code: "account_bad_phone", params: { country } } };
}

function checkIban(text: string): CheckedAccount {
  const account = electronicFormatIBAN(text) ?? "";
  const { errorCodes } = validateIBAN(account);
  if (errorCodes.length === 0) return { ok: true, account };
  // Banks change their national schemes without notice, so only the IBAN's own check digits can refuse it.
  return errorCodes.every((code) => code === ValidationErrorsIBAN.WrongAccountBankBranchChecksum)
    ? { ok: true, account, warning: { code: "account_national_check" } }
    : { ok: false, fault: { code: "account_bad_iban" } };
}

function checkNumber(text: string): CheckedAccount {
  const account = text.replace(/\s/g, "").toUpperCase();
  // A spreadsheet turns every digit after the 15th into a zero. Some real accounts end that way too.
  if (/^[1-9]\d{14}0{3,19}$/.test(account)) return { ok: true, account, warning: { code: "account_ends_in_zeros" } };
  return /^(?=.*\d)[0-9A-Z][0-9A-Z/-]{2,32}[0-9A-Z]$/.test(account)
    ? { ok: true, account }
    : { ok: false, fault: { code: "account_bad_number" } };
}

/** The kind of an account whose provider is not known: also a phone if it is, or nearly is, a local mobile number. */
export function likelyTypeOfAccount(text: string, country: string): AccountType {
  const type = typeOfAccount(text);
  if (type !== "number" || !isSupportedCountry(country) || !/^[\d(]/.test(text)) return type;
  const code = getCountryCallingCode(country);
  const isMobile = (number: string): boolean => {
    const checked = checkPhone(number, country);
    return checked.ok && checked.account.startsWith(`+${code}`);
  };
  // Brackets, the letter O for a zero, or the country code with a digit too few or too many, show a damaged phone.
  if (/[()]/.test(text) || isMobile(text.replace(/o/gi, "0"))) return "phone";
  const digits = text.replace(/[ .-]/g, "");
  const nearly =
    code.length > 2 &&
    digits.startsWith(code) &&
    [`${digits}0`, digits.slice(0, -1)].some((near) => isMobile(`+${near}`));
  return nearly ? "phone" : "number";
}

/** Validates an account and gives its one stored spelling. `type` is what the provider takes, or null for any. */
export function checkAccount(written: string, type: AccountType | null, country: string): CheckedAccount {
  const text = plainDigits(written).replace(/[\u2010-\u2015\u2212]/g, "-");
  if (hasLostDigits(text)) return { ok: false, fault: { code: "spreadsheet_exponent" } };
  switch (type ?? typeOfAccount(text)) {
    case "phone":
      return checkPhone(text, country);
    case "iban":
      return checkIban(text);
    case "number":
      return checkNumber(text);
  }
}

export interface ProtectedAccount {
  encryptedAccount: Buffer;
  accountHash: Buffer;
  /** The few last characters that may be shown. */
  accountEnding: string;
}

export function accountHash(account: string): Buffer {
  return lookUpHash(`account:${account}`);
}

export function protectAccount(account: string, payeeId: string): ProtectedAccount {
  return {
    encryptedAccount: encrypt(account, `account:${payeeId}`),
    accountHash: accountHash(account),
    accountEnding: account.slice(-Math.min(4, Math.floor(account.length / 2))),
  };
}

export function revealAccount(encryptedAccount: Buffer, payeeId: string): string {
  return decrypt(encryptedAccount, `account:${payeeId}`).toString();
}
