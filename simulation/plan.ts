import { createHash } from "node:crypto";

/** Each of these is set off by the first send of a slice. */
const sendFaults = [
  "worker killed before a send",
  "worker killed after a send",
  "worker killed in a result",
  "database restarted",
  "connection dropped before paying",
  "connection dropped after paying",
  "5xx after paying",
  "stall before paying",
  "stall after paying",
  "slice refused",
] as const;
export type SendFault = (typeof sendFaults)[number];

export const faultKinds = [
  "web killed in an upload",
  "web killed in an approval",
  ...sendFaults,
  "look-up cut off",
  "results repeated",
  "results reordered",
  "results left out",
] as const;
export type FaultKind = (typeof faultKinds)[number];

export const sliceCount = 50;

/** Numbers from 0 up to 1 that follow from the seed. */
export function seededRandom(seed: number): () => number {
  let drawn = 0;
  return () => createHash("sha256").update(`${seed}:${drawn++}`).digest().readUInt32BE() / 2 ** 32;
}

/** What happens to each slice, in the order that they reach the provider. */
export function planFaults(random: () => number): (SendFault | undefined)[] {
  const providerFaults = sendFaults.slice(sendFaults.indexOf("connection dropped before paying"));
  const faults = [...sendFaults, ...providerFaults.filter(() => random() < 0.5)];
  const shuffled = Array.from({ length: sliceCount - 15 }, (_, at) => ({ fault: faults[at], place: random() }))
    .sort((one, other) => one.place - other.place)
    .map(({ fault }) => fault);
  // The others wait for the first slice, so a fault there would only add time. The last are spare, for faults put off.
  return [undefined, ...shuffled];
}
