import { setImmediate as settle } from "node:timers/promises";
import { expect, test } from "vitest";
import { awayFromSeat, Seats } from "./seats";

function gate() {
  let open = () => {};
  return { opened: new Promise<void>((resolve) => (open = resolve)), open };
}

test("a job that waits outside lends its seat, and goes on only when it has one again", async () => {
  const seats = new Seats(1, () => {});
  const [reply, work] = [gate(), gate()];
  const events: string[] = [];
  const caller = seats.run(async () => {
    await awayFromSeat(() => reply.opened);
    events.push("caller goes on");
  });
  const other = seats.run(async () => {
    events.push("other begins");
    await work.opened;
    events.push("other ends");
  });
  await settle();
  reply.open();
  await settle();
  expect(seats.hasFree).toBe(false);
  work.open();
  await Promise.all([caller, other]);
  expect(events).toEqual(["other begins", "other ends", "caller goes on"]);
});

test("a call that throws neither loses a seat nor adds one", async () => {
  const seats = new Seats(1, () => {});
  await expect(seats.run(() => awayFromSeat(() => Promise.reject(new Error("No"))))).rejects.toThrow("No");
  expect(seats.hasFree).toBe(true);
  await seats.take();
  expect(seats.hasFree).toBe(false);
});
