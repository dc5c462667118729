import { AsyncLocalStorage } from "node:async_hooks";

const current = new AsyncLocalStorage<Seats>();

/** Limits how many jobs are busy at once. A job that only waits for an outside party is not busy. */
export class Seats {
  private readonly line: (() => void)[] = [];

  constructor(
    private free: number,
    private readonly onFree: () => void,
  ) {}

  get hasFree(): boolean {
    return this.free > 0;
  }

  async run(work: () => Promise<void>): Promise<void> {
    await this.take();
    try {
      await current.run(this, work);
    } finally {
      this.leave();
    }
  }

  async take(): Promise<void> {
    if (this.free > 0) this.free--;
    else await new Promise<void>((seated) => this.line.push(seated));
  }

  /** Jobs that have begun go before new ones, so that work in hand does not pile up in memory. */
  leave(): void {
    const next = this.line.shift();
    if (next) return next();
    this.free++;
    this.onFree();
  }
}

/** Lends the running job's seat to another until the call returns. Never use it inside a transaction, or twice at once. */
export async function awayFromSeat<T>(call: () => Promise<T>): Promise<T> {
  const seats = current.getStore();
  seats?.leave();
  try {
    return await call();
  } finally {
    await seats?.take();
  }
}
