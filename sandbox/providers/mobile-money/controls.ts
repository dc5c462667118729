/** The misbehaviour that a test can ask for. None of it survives a restart. */
import { z } from "zod";

const when = z.enum(["before", "after"]).default("before");
const on = z.enum(["send", "read"]).default("send");
/** Left out, the fault lasts until it is released. */
const ms = z.int().min(0).max(3_600_000).optional();

const faultSchema = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("drop"), when, on }),
  z.strictObject({ kind: z.literal("error"), when, on, status: z.int().min(400).max(599).default(503) }),
  z.strictObject({ kind: z.literal("stall"), when, on, ms }),
  z.strictObject({ kind: z.literal("cut"), on }),
  z.strictObject({ kind: z.literal("delay"), ms, postFirst: z.int().min(0).default(0) }),
  z.strictObject({
    kind: z.literal("reject"),
    code: z.string().default("insufficientFunds"),
    via: z.enum(["reply", "state"]).default("reply"),
  }),
  z.strictObject({ kind: z.literal("down"), ms }),
]);

const quirksSchema = z
  .strictObject({
    pageCap: z.int().min(1),
    maxBatchSize: z.int().min(1),
    pollLimit: z.int().min(1),
    leaveOutResults: z.int().min(1),
    repeatResults: z.boolean(),
    reorderResults: z.boolean(),
    noReferenceEcho: z.boolean(),
    noCountHeaders: z.boolean(),
    noDates: z.boolean(),
    invalidOffsetAtEnd: z.boolean(),
    otherSpelling: z.boolean(),
    absoluteLinks: z.boolean(),
    lateDuplicate: z.boolean(),
    makerChecker: z.boolean(),
  })
  .partial();

export const commandSchema = z.strictObject({
  faults: z.array(faultSchema).optional(),
  quirks: quirksSchema.optional(),
  release: z.boolean().optional(),
  expireTokens: z.boolean().optional(),
});

export type ScriptedFault = z.input<typeof faultSchema>;
export type ArmedFault = z.output<typeof faultSchema>;
export type Quirks = z.output<typeof quirksSchema>;

export interface Report {
  /** How often each fault and quirk took effect, by name. */
  fired: Record<string, number>;
  /** Faults still waiting for a request. */
  armed: number;
  /** The X-CorrelationID of every batch sent since the start, in order, repeats and faulted sends included. */
  correlationIds: string[];
  tokensIssued: number;
}

export class Controls {
  quirks: Quirks = {};
  tokensIssued = 0;
  readonly correlationIds: string[] = [];
  private readonly fired: Record<string, number> = {};
  private readonly armed: ArmedFault[] = [];
  private readonly waiting = new Map<() => void, NodeJS.Timeout | undefined>();
  private outages = 0;

  arm(fault: ArmedFault): void {
    if (fault.kind !== "down") return void this.armed.push(fault);
    this.outages++;
    this.later(fault.ms, () => this.outages--);
  }

  /** Uses up the first fault that waits for this kind of request. */
  take(request: "send" | "read"): ArmedFault | undefined {
    const index = this.armed.findIndex((fault) => ("on" in fault ? fault.on : "send") === request);
    const [fault] = index < 0 ? [] : this.armed.splice(index, 1);
    if (fault) this.count(fault.kind);
    return fault;
  }

  isDown(): boolean {
    if (this.outages > 0) this.count("down");
    return this.outages > 0;
  }

  /** Whether a quirk is on and has something to act on. If so, it counts as fired. */
  fires(quirk: keyof Quirks, applies = true): boolean {
    if (!this.quirks[quirk] || !applies) return false;
    this.count(quirk);
    return true;
  }

  /** Runs an action after a time, or on release if that comes first. */
  later(delayMs: number | undefined, action: () => void): void {
    const run = (): void => {
      clearTimeout(this.waiting.get(run));
      this.waiting.delete(run);
      action();
    };
    this.waiting.set(run, delayMs === undefined ? undefined : setTimeout(run, delayMs));
  }

  release(): void {
    for (const run of [...this.waiting.keys()]) run();
  }

  abandon(): void {
    for (const timer of this.waiting.values()) clearTimeout(timer);
    this.waiting.clear();
  }

  report(): Report {
    const { fired, armed, correlationIds, tokensIssued } = this;
    return { fired: { ...fired }, armed: armed.length, correlationIds: [...correlationIds], tokensIssued };
  }

  private count(name: string): void {
    this.fired[name] = (this.fired[name] ?? 0) + 1;
  }
}
