import { once } from "node:events";
import type { ScriptedFault, Send } from "@/sandbox/providers/mobile-money";
import { halfSent, type Call, type Client } from "./client";
import type { Cluster, Web } from "./cluster";
import type { Machine } from "./machine";
import type { FaultKind, SendFault } from "./plan";
import { openUploads, type Wallet } from "./programme";
import { waitFor } from "./wait";

export const timeoutSeconds = 3;
const stallMs = timeoutSeconds * 1000 + 1500;

const scripts = {
  "worker killed before a send": { kind: "drop", when: "before" },
  "worker killed after a send": { kind: "stall", when: "after", ms: stallMs },
  "connection dropped before paying": { kind: "drop", when: "before" },
  "connection dropped after paying": { kind: "drop", when: "after" },
  "5xx after paying": { kind: "error", when: "after", status: 500 },
  "stall before paying": { kind: "stall", when: "before", ms: stallMs },
  "stall after paying": { kind: "stall", when: "after", ms: stallMs },
  "slice refused": { kind: "reject" },
} satisfies Partial<Record<SendFault, ScriptedFault>>;

/** Carries out a plan. A fault is counted only when something outside the product shows that it struck as meant. */
export class Faults {
  readonly fired: Partial<Record<FaultKind, number>> = {};
  readonly errors: string[] = [];
  private readonly seen = new Set<string>();
  private readonly underWay: Promise<unknown>[] = [];
  /** Faults that lock the ledger take turns. */
  private ledgerTurn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly cluster: Cluster,
    private readonly client: Client,
    private readonly plan: (SendFault | undefined)[],
  ) {}

  count(kind: FaultKind, times = 1): void {
    this.fired[kind] = (this.fired[kind] ?? 0) + times;
  }

  async settled(): Promise<void> {
    while (this.underWay.length > 0) await this.underWay.shift();
  }

  /** Returns once the caller has seen the call fail. The process is started again meanwhile. */
  async killInUpload(web: Web, call: Call & { body: string }): Promise<void> {
    const before = await openUploads(this.cluster);
    const reply = this.client.attempt(web, halfSent(call).call);
    await waitFor("an upload to begin", async () => (await openUploads(this.cluster)) > before, this.cluster);
    if ((await this.kill(web.machine)) && !(await reply)) this.count("web killed in an upload");
  }

  killInApproval(web: Web, call: Call): Promise<void> {
    return this.cluster.database.withLedgerLocked(async (blocked) => {
      const reply = this.client.attempt(web, call);
      await waitFor("an approval to post", async () => (await blocked()).includes(web.machine.name), this.cluster);
      if ((await this.kill(web.machine)) && !(await reply)) this.count("web killed in an approval");
    });
  }

  onSend(wallet: Wallet, send: Send): void {
    if (this.seen.has(send.correlationId)) return;
    this.seen.add(send.correlationId);
    const sender = this.cluster.senderOf(send.socket);
    // A send from a worker that has just been killed leaves its fault to the next.
    const kind = sender && this.plan.shift();
    if (!kind) return;
    const struck =
      kind === "worker killed in a result" || kind === "database restarted"
        ? (this.ledgerTurn = this.ledgerTurn.then(() => this.strikeInResult(kind)))
        : this.strikeSend(kind, wallet, send, sender);
    this.watch(struck.then((didFire) => didFire && this.count(kind)));
  }

  private watch(work: Promise<unknown>): void {
    this.underWay.push(work.catch((error: Error) => this.errors.push(error.message)));
  }

  private async kill(machine: Machine): Promise<boolean> {
    this.watch(this.cluster.replace(machine, "SIGKILL"));
    return (await machine.ended) === "SIGKILL";
  }

  private async strikeSend(kind: keyof typeof scripts, wallet: Wallet, send: Send, sender: Machine): Promise<boolean> {
    const script: ScriptedFault = scripts[kind];
    const { socket } = send;
    const writtenBefore = socket.bytesWritten;
    const closed = once(socket, "close").catch(() => undefined);
    const killedFirst = kind === "worker killed before a send" && this.kill(sender);
    wallet.provider.script(script);
    if (script.kind === "error") wallet.provider.script({ kind: "cut", on: "read" });

    // The provider acts as soon as this yields.
    await Promise.resolve();
    const credited = (await wallet.credits()).some(({ reference }) => send.body.includes(`"${reference}"`));
    if (credited !== ("when" in script && script.when === "after")) return false;
    if (kind === "worker killed before a send") return killedFirst;
    if (kind === "worker killed after a send" && (sender.signalled || !(await this.kill(sender)))) return false;
    if (script.kind === "error" || script.kind === "reject") return socket.bytesWritten > writtenBefore;
    await closed;
    return socket.bytesWritten === writtenBefore;
  }

  private strikeInResult(kind: "worker killed in a result" | "database restarted"): Promise<boolean> {
    const { cluster } = this;
    return cluster.database.withLedgerLocked(async (blocked) => {
      const recorder = async (): Promise<Machine | undefined> => {
        const names = await blocked();
        return cluster.workers.find(({ name, signalled }) => !signalled && names.includes(name));
      };
      const worker = await waitFor("a worker to record a result", recorder, cluster);
      return kind === "database restarted" ? cluster.database.crash() : this.kill(worker);
    });
  }
}
