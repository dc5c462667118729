import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { generateKeys, type KeyFile } from "./keys";

const older = generateKeys({ sandbox: false });
const fresh = generateKeys({ sandbox: false });
const rotated: KeyFile = {
  ...older,
  encryption: [...older.encryption, { ...fresh.encryption[0], id: 2 }],
  signing: [...older.signing, { ...fresh.signing[0], id: 2 }],
};

afterEach(() => vi.unstubAllEnvs());

/** The module as a process started with these keys has it. */
async function startedWith(file: unknown) {
  vi.resetModules();
  vi.stubEnv("ANNONA_KEYS", JSON.stringify(file));
  const keys = await import("./keys");
  keys.usesSandboxKeys();
  return keys;
}

test("decrypts what it encrypted, and never repeats a nonce", async () => {
  const { encrypt, decrypt } = await startedWith(older);
  fc.assert(
    fc.property(fc.uint8Array(), fc.string(), (bytes, context) =>
      decrypt(encrypt(Buffer.from(bytes), context), context).equals(bytes),
    ),
    { seed: 1 },
  );
  expect(new Set(Array.from({ length: 1000 }, () => encrypt("same", "same").toString("hex"))).size).toBe(1000);
});

test("refuses a value that was moved to another record, changed or cut short", async () => {
  const { encrypt, decrypt } = await startedWith(older);
  const encrypted = encrypt("+254710000001", "account:A");

  expect(() => decrypt(encrypted, "account:B")).toThrow();
  for (const at of encrypted.keys()) {
    const changed = Buffer.from(encrypted);
    changed[at] ^= 1;
    expect(() => decrypt(changed, "account:A")).toThrow();
    expect(() => decrypt(encrypted.subarray(0, at), "account:A")).toThrow();
  }
});

test("uses the newest key, and still reads what an older one made", async () => {
  const before = await startedWith(older);
  const after = await startedWith(rotated);

  expect([after.encrypt("x", "c"), after.tagOf("x"), after.signatureOf("x")].map(([id]) => id)).toEqual([2, 2, 2]);
  expect(String(after.decrypt(before.encrypt("x", "c"), "c"))).toBe("x");
  expect(after.tagMatches("x", before.tagOf("x"))).toBe(true);
  expect(after.signatureMatches("x", before.signatureOf("x"))).toBe(true);
  expect(after.lookUpHash("x")).toEqual(before.lookUpHash("x"));
  expect(() => before.decrypt(after.encrypt("x", "c"), "c")).toThrow("needs encryption key 2, which is missing");
});

test("accepts no tag or signature of other text, other keys or no length", async () => {
  const ours = await startedWith(older);
  const theirs = await startedWith(fresh);

  for (const tag of [ours.tagOf("y"), theirs.tagOf("x"), Buffer.of(1), Buffer.of()]) {
    expect(ours.tagMatches("x", tag)).toBe(false);
  }
  for (const signature of [ours.signatureOf("y"), theirs.signatureOf("x"), Buffer.of(1), Buffer.of()]) {
    expect(ours.signatureMatches("x", signature)).toBe(false);
  }
  expect(ours.lookUpHash("x")).not.toEqual(theirs.lookUpHash("x"));
});

test.each([
  ["a broken key", { ...older, lookUp: "short" }],
  ["two encryption keys under one id", { ...older, encryption: [...older.encryption, ...fresh.encryption] }],
  ["two signing keys under one id", { ...older, signing: [...older.signing, ...fresh.signing] }],
])("refuses a key file with %s, without quoting it", async (_, file) => {
  await expect(startedWith(file)).rejects.toThrow(/^ANNONA_KEYS: not a key file$/);
});
