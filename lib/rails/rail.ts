/** The contract between the payouts engine and each automatic way of reaching a provider. */

export interface RailPayout {
  /** Ours, unique in the installation, and the same in every call. */
  reference: string;
  account: string;
  accountType: "phone" | "iban" | "number";
  amountMinor: bigint;
  narration: string | null;
}

/** What a rail learned about a slice and wants back in the next call, such as the provider's batch id. No secrets. */
export type RailHandle = Record<string, string>;

export interface RailSlice {
  /** A UUID, committed before the first send and never changed. */
  reference: string;
  title: string;
  currency: string;
  count: number;
  handle: RailHandle;
  /** Reads and decrypts the members, so call it only when they are needed. */
  payouts(): Promise<RailPayout[]>;
}

export type RailResult =
  | { reference: string; outcome: "paid"; providerReference: string | null }
  | { reference: string; outcome: "failed"; providerReference: string | null; reason: string };

/** No answer that can be relied on. The money may have moved. */
export interface Unknown {
  kind: "unknown";
  reason: string;
}

/** The provider said in so many words that it paid nothing in the slice, and will not. */
export interface Rejected {
  kind: "rejected";
  reason: string;
}

export type SendReply = { kind: "accepted"; handle: RailHandle } | Rejected | Unknown;

export type LookUpReply =
  | { kind: "found"; handle: RailHandle; finished: boolean; results: RailResult[] }
  | { kind: "no_record" }
  | Rejected
  | Unknown;

/** Neither call throws for anything the provider or the network does. */
export interface Rail {
  /** True only if the provider refuses a second send of one slice reference. Other rails are never sent to twice. */
  refusesRepeats: boolean;
  send(slice: RailSlice): Promise<SendReply>;
  lookUp(slice: RailSlice): Promise<LookUpReply>;
  /** Whether an account could take a payment now. Undefined when the provider gives no clear answer. */
  isAccountOpen?(account: Pick<RailPayout, "account" | "accountType">): Promise<boolean | undefined>;
}
