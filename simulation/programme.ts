import { join } from "node:path";
import {
  readCredits,
  startMobileMoney,
  type Credit,
  type MobileMoneyOptions,
  type MobileMoneyProvider,
} from "@/sandbox/providers/mobile-money";
import { post, type Call, type Client } from "./client";
import { organisation, type Cluster } from "./cluster";

/** What the payer means to happen. */
export interface Payee {
  id: string;
  account: string;
  amount: string;
}

export interface WalletOptions extends Pick<MobileMoneyOptions, "onSend"> {
  code: string;
  payees: Payee[];
  sliceSize: number;
  timeoutSeconds: number;
  paymentsPerMinute?: number;
}

/** A simulated provider, and the people who are paid through it. */
export interface Wallet extends WalletOptions {
  provider: MobileMoneyProvider;
  /** From the provider's journal on disk. */
  credits(): Promise<Credit[]>;
}

let payeesMade = 0;

/** Each call begins at an account that ends in 900, so the 99th and 100th payees have wallets that reject them. */
export function newPayees(count: number, random: () => number = () => 0.5): Payee[] {
  const first = Math.ceil(payeesMade / 1000) * 1000 + 900;
  payeesMade = first + count;
  return Array.from({ length: count }, (_, at) => ({
    id: `P${first + at}`,
    account: `+25471${String((first + at) % 10_000_000).padStart(7, "0")}`,
    amount: String(1000 + Math.floor(random() * 499_000)).replace(/(..)$/, ".$1"),
  }));
}

export async function startWallet(cluster: Cluster, options: WalletOptions): Promise<Wallet> {
  const dataDir = join(cluster.folder, `provider-${options.code}`);
  const provider = await startMobileMoney({ dataDir, onSend: options.onSend });
  async function credits(): Promise<Credit[]> {
    const all: Credit[] = [];
    for await (const credit of readCredits(dataDir)) all.push(credit);
    return all;
  }
  return { ...options, provider, credits };
}

/** Sets up a funded programme that pays through the wallets, and imports their payees. */
export async function openProgramme(cluster: Cluster, client: Client, code: string, wallets: Wallet[]): Promise<void> {
  await cluster.apply({
    programmes: [
      { code, name: `Sample ${code}`, organisation, currency: "KES", country: "KE", pauseAbovePercent: 100 },
    ],
    providers: wallets.map(({ provider: { url, account, username, password }, timeoutSeconds, ...wallet }) => ({
      code: wallet.code,
      name: `Sample Wallet ${wallet.code}`,
      sliceSize: wallet.sliceSize,
      paymentsPerMinute: wallet.paymentsPerMinute,
      fees: [{ currency: "KES", fixed: "5.00", percent: "0.5" }],
      rail: { kind: "mobile-money", url, account, username, password, timeoutSeconds },
    })),
  });
  await client.send(post("treasurer", `/programmes/${code}/fundings`, { amount: "1000000000", reference: code }));
  const rows = wallets.flatMap((wallet) => wallet.payees.map(({ id, account }) => `${id},${wallet.code},${account}`));
  const file = ["payee_id,provider,account", ...rows].join("\n");
  const { id } = await client.send(post("payer", `/beneficiary-imports?programme=${code}`, file));
  await client.until(`/beneficiary-imports/${id}`, "done");
}

export function upload(programme: string, payees: Payee[]): Call & { body: string } {
  const file = ["payee_id,amount", ...payees.map(({ id, amount }) => `${id},${amount}`)].join("\n");
  return post("payer", `/batches?programme=${programme}`, file);
}

/** How many uploads have begun to be stored and have not ended. */
export async function openUploads({ database }: Cluster): Promise<number> {
  return (await database.sql`select from files where size is null`).length;
}
