import fc from "fast-check";
import { expect, test } from "vitest";
import { currencies, formatMoney, isCurrency, maxAmountMinor, parseAmount, toDecimal } from "./money";

const amount = fc.bigInt({ min: 1n, max: maxAmountMinor });
const currency = fc.constantFrom(...currencies);

test("reads back every amount that it writes, in every currency", () => {
  fc.assert(
    fc.property(amount, currency, (minor, code) => parseAmount(toDecimal(minor, code), code) === minor),
    { seed: 1, numRuns: 2000 },
  );
});

test("shows people every digit of an amount", () => {
  fc.assert(
    fc.property(amount, currency, (minor, code) => BigInt(formatMoney(minor, code).replace(/\D/g, "")) === minor),
    { seed: 2, numRuns: 300 },
  );
});

test.each([
  ["1234567.89", "KES", 123456789n],
  ["310.7", "KES", 31070n],
  ["10.500", "KES", 1050n],
  ["5250.00", "XOF", 5250n],
  ["1.005", "IQD", 1005n],
  ["250", "IQD", 250000n],
  ["99999999999999.99", "KES", maxAmountMinor],
  ["10.005", "KES", "amount_too_precise"],
  ["5250.50", "XOF", "amount_too_precise"],
  ["1.0005", "IQD", "amount_too_precise"],
  ["0.00", "KES", "amount_not_positive"],
  ["-5", "KES", "amount_not_positive"],
  ["100000000000000", "KES", "amount_too_large"],
])("reads %s %s as %s, and never rounds", (text, code, read) => {
  expect(parseAmount(text, code)).toBe(read);
});

test.each(["", "1e3", "1,000", "1.2.3", "0x10", "NaN", "5\n"])("does not guess at %j", (text) => {
  expect(parseAmount(text, "KES")).toBe("amount_unreadable");
});

test("writes small and negative amounts with all their decimals", () => {
  expect([toDecimal(-5n, "KES"), toDecimal(0n, "IQD"), toDecimal(-5n, "XOF")]).toEqual(["-0.05", "0.000", "-5"]);
});

test("does not take gold or a test code for money", () => {
  expect(["XAU", "XTS", "kes", "KES", "XCG"].filter(isCurrency)).toEqual(["KES", "XCG"]);
});
