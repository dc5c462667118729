import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  createPrivateKey,
  createPublicKey,
  createSecretKey,
  generateKeyPairSync,
  hkdfSync,
  randomBytes,
  sign,
  verify,
  type KeyObject,
} from "node:crypto";
import { z } from "zod";
import { readSettings, SettingsError } from "./settings";

const secret = z.base64().length(44);
const keyId = z.int().min(1).max(255);

/** A new key under an old id would hide the key that stored data needs. */
function hasDistinctIds(keys: { id: number }[]): boolean {
  return new Set(keys.map(({ id }) => id)).size === keys.length;
}

/** The last key of each list is used for new data. Earlier ones stay for as long as data names them. */
const keyFile = z.object({
  sandbox: z.boolean(),
  encryption: z
    .array(z.object({ id: keyId, secret }))
    .min(1)
    .refine(hasDistinctIds),
  signing: z
    .array(z.object({ id: keyId, privateKey: z.string() }))
    .min(1)
    .refine(hasDistinctIds),
  lookUp: secret,
  cookie: secret,
});
export type KeyFile = z.infer<typeof keyFile>;

export function generateKeys({ sandbox }: { sandbox: boolean }): KeyFile {
  const random = (): string => randomBytes(32).toString("base64");
  const privateKey = generateKeyPairSync("ed25519").privateKey.export({ type: "pkcs8", format: "pem" }).toString();
  return {
    sandbox,
    encryption: [{ id: 1, secret: random() }],
    signing: [{ id: 1, privateKey }],
    lookUp: random(),
    cookie: random(),
  };
}

class Ring<Key> {
  readonly currentId: number;
  readonly current: Key;

  constructor(private readonly keys: Map<number, Key>) {
    [this.currentId, this.current] = [...keys].at(-1) as [number, Key];
  }

  /** Everything made with a key starts with that key's id. */
  namedIn(data: Buffer): Key | undefined {
    return this.keys.get(data[0] ?? 0);
  }
}

interface Keys {
  file: KeyFile;
  encryption: Ring<KeyObject>;
  signing: Ring<{ privateKey: KeyObject; tagKey: KeyObject }>;
  lookUp: KeyObject;
}

let loaded: Keys | undefined;

function keys(): Keys {
  if (loaded) return loaded;
  const { ANNONA_KEYS } = readSettings(z.object({ ANNONA_KEYS: z.string() }));
  try {
    const file = keyFile.parse(JSON.parse(ANNONA_KEYS));
    const signing = file.signing.map(({ id, privateKey }) => {
      const tagKey = createSecretKey(Buffer.from(hkdfSync("sha256", privateKey, "", "annona row tags", 32)));
      return [id, { privateKey: createPrivateKey(privateKey), tagKey }] as const;
    });
    loaded = {
      file,
      encryption: new Ring(new Map(file.encryption.map(({ id, secret }) => [id, createSecretKey(secret, "base64")]))),
      signing: new Ring(new Map(signing)),
      lookUp: createSecretKey(file.lookUp, "base64"),
    };
    return loaded;
  } catch {
    // The parser's own message would quote the keys.
    throw new SettingsError("ANNONA_KEYS: not a key file");
  }
}

export function usesSandboxKeys(): boolean {
  return keys().file.sandbox;
}

export function cookieSecret(): string {
  return keys().file.cookie;
}

const nonceBytes = 12;
const tagBytes = 16;
let nonces = Buffer.alloc(0);

// One call to the generator for each nonce would take a fifth of a large import's time.
function nextNonce(): Buffer {
  if (nonces.length === 0) nonces = randomBytes(nonceBytes * 256);
  const nonce = nonces.subarray(0, nonceBytes);
  nonces = nonces.subarray(nonceBytes);
  return nonce;
}

/** AES-256-GCM. `context` says what the value is and whose, so that it cannot be moved to another record. */
export function encrypt(plain: string | Buffer, context: string): Buffer {
  const { currentId, current } = keys().encryption;
  const nonce = nextNonce();
  const cipher = createCipheriv("aes-256-gcm", current, nonce).setAAD(Buffer.from(context));
  return Buffer.concat([Buffer.of(currentId), nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
}

export function decrypt(encrypted: Buffer, context: string): Buffer {
  const key = keys().encryption.namedIn(encrypted);
  if (!key) throw new SettingsError(`ANNONA_KEYS: stored data needs encryption key ${encrypted[0]}, which is missing`);
  const decipher = createDecipheriv("aes-256-gcm", key, encrypted.subarray(1, 1 + nonceBytes), {
    authTagLength: tagBytes,
  });
  decipher.setAAD(Buffer.from(context)).setAuthTag(encrypted.subarray(-tagBytes));
  const plain = decipher.update(encrypted.subarray(1 + nonceBytes, -tagBytes));
  decipher.final();
  return plain;
}

/** Finds equal secrets without decrypting them. Keyed, because phone numbers are few enough to try them all. */
export function lookUpHash(text: string): Buffer {
  return createHmac("sha256", keys().lookUp).update(text).digest().subarray(0, 16);
}

function mac(key: KeyObject, text: string): Buffer {
  return createHmac("sha256", key).update(text).digest();
}

/** Shows that a row was written by Annona, and not by someone who only has the database. */
export function tagOf(text: string): Buffer {
  const { currentId, current } = keys().signing;
  return Buffer.concat([Buffer.of(currentId), mac(current.tagKey, text)]);
}

export function tagMatches(text: string, tag: Buffer): boolean {
  const key = keys().signing.namedIn(tag);
  return key !== undefined && mac(key.tagKey, text).equals(tag.subarray(1));
}

/** Ed25519, so that an outside auditor can check it with the public key alone. */
export function signatureOf(text: string): Buffer {
  const { currentId, current } = keys().signing;
  return Buffer.concat([Buffer.of(currentId), sign(null, Buffer.from(text), current.privateKey)]);
}

export function signatureMatches(text: string, signature: Buffer): boolean {
  const key = keys().signing.namedIn(signature);
  return key !== undefined && verify(null, Buffer.from(text), createPublicKey(key.privateKey), signature.subarray(1));
}
