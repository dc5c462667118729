import { expect, test } from "vitest";
import { checkAccount, typeOfAccount } from "./accounts";

const faultOf = (...args: Parameters<typeof checkAccount>) => {
  const checked = checkAccount(...args);
  return checked.ok ? undefined : checked.fault.code;
};

test.each(["0700000123", "700000123", "0700 000 123", "254700000123", "+254 700-000-123", "(+254) 700000123"])(
  "stores the phone number %s in its one international spelling",
  (text) => expect(checkAccount(text, "phone", "KE")).toEqual({ ok: true, account: "+254700000123" }),
);

test("reads a local phone number by the programme's country, and an international one by its own", () => {
  expect(checkAccount("0772000123", "phone", "UG")).toMatchObject({ account: "+256772000123" });
  expect(checkAccount("+256772000123", "phone", "KE")).toMatchObject({ account: "+256772000123" });
});

test.each(["070000012", "07000001234", "0202012345", "call 0700000123", "0700000123 ext. 4"])(
  "refuses %s as a mobile number",
  (text) => expect(faultOf(text, "phone", "KE")).toBe("account_bad_phone"),
);

test.each(["00451208", "0700000123"])("keeps the leading zeros of the account number %s", (account) => {
  expect(checkAccount(account, "number", "KE")).toEqual({ ok: true, account });
  expect(checkAccount(account, null, "KE")).toEqual({ ok: true, account });
});

test.each(["123", "NONE", "12345;678", "1".repeat(35)])("refuses %s as an account number", (text) =>
  expect(faultOf(text, "number", "KE")).toBe("account_bad_number"),
);

test("stores an IBAN without spaces, in capitals", () => {
  expect(checkAccount("be68 5390 0754 7034", null, "KE")).toEqual({ ok: true, account: "BE68539007547034" });
});

test.each(["BE68539007547035", "BE6853900754703"])("refuses the mistyped IBAN %s, whatever the provider", (text) => {
  expect(faultOf(text, "iban", "KE")).toBe("account_bad_iban");
  expect(faultOf(text, null, "KE")).toBe("account_bad_iban");
});

test("only warns when an IBAN's national check digits are wrong and its own are right", () => {
  expect(checkAccount("BE41539007547035", "iban", "KE")).toEqual({
    ok: true,
    account: "BE41539007547035",
    warning: { code: "account_national_check" },
  });
});

test.each(["7.3051200004417E+18", "2.54712E+11", "2,54712e+11", "7E+18", "2.54712E11"])(
  "refuses %s as a spreadsheet's exponent for every kind of account",
  (text) => {
    for (const type of ["phone", "iban", "number", null] as const) {
      expect(faultOf(text, type, "KE")).toBe("spreadsheet_exponent");
    }
  },
);

test("does not take an account with an E in it for an exponent", () => {
  expect(checkAccount("1234E567", "number", "KE")).toEqual({ ok: true, account: "1234E567" });
});

test("tells the kind of an account from its spelling", () => {
  expect(["+254700000123", "BE68539007547034", "0700000123"].map(typeOfAccount)).toEqual(["phone", "iban", "number"]);
});
