import { z } from "zod";

const address = z
  .url({ protocol: /^https?$/, abort: true })
  .refine((text) => !new URL(text).username && !new URL(text).password, "Leave credentials out of the address");

export const mobileMoneySettings = z.strictObject({
  kind: z.literal("mobile-money"),
  /** The API's base, such as https://wallet.example/v1.2/mm. */
  url: address.refine((text) => !/[?#]/.test(text), "Leave the query and fragment out of the address"),
  /** Our account with the provider, which every payout debits. */
  account: z.string().min(1).max(256),
  username: z.string().regex(/^[^:]+$/, "Give a user name with no colon"),
  password: z.string().min(1),
  /** Switches from Basic to OAuth2 client credentials, with `username` and `password` as client id and secret. */
  tokenUrl: address.optional(),
  apiKey: z
    .string()
    .regex(/^[!-~]+$/, "Give a key of printable ASCII characters with no spaces")
    .optional(),
  makerChecker: z.boolean().default(false),
  timeoutSeconds: z.number().positive().max(300).default(20),
  pageSize: z.int().min(1).max(50_000).default(5000),
});

export type MobileMoneySettings = z.output<typeof mobileMoneySettings>;
