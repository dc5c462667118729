import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { approval, Client, halfSent } from "@/simulation/client";
import { Cluster } from "@/simulation/cluster";
import type { Machine } from "@/simulation/machine";
import {
  newPayees,
  openProgramme,
  openUploads,
  startWallet,
  upload,
  type Wallet,
  type WalletOptions,
} from "@/simulation/programme";
import { waitFor } from "@/simulation/wait";

let cluster: Cluster;
let client: Client;
const wallets: Wallet[] = [];

test.beforeAll(async () => {
  cluster = new Cluster({ root: join(import.meta.dirname, "..") });
  client = new Client(cluster);
  await cluster.start();
});

test.afterEach(() => expect(cluster.crashes()).toEqual([]));

test.afterAll(async () => {
  await cluster.stop();
  for (const { provider } of wallets) await provider.stop();
});

/** Its timeout outlasts the test, so only the test can end a stall. */
async function wallet(code: string, payees: number, options: Partial<WalletOptions> = {}) {
  const started = await startWallet(cluster, {
    code,
    payees: newPayees(payees),
    sliceSize: 2,
    timeoutSeconds: 300,
    ...options,
  });
  wallets.push(started);
  return started;
}

const sendsTo = ({ provider }: Wallet) => provider.report().correlationIds.length;
const completed = (id: string) => client.until(`/batches/${id}`, "completed");

/** Lets the first slice through, since the others wait for it, and stalls every later one. */
async function stallingWallet(code: string, payees: number, onStall = (_sender: Machine | undefined) => {}) {
  let stalling = true;
  const started: Wallet = await wallet(code, payees, {
    onSend({ socket }) {
      if (!stalling || sendsTo(started) === 1) return;
      started.provider.script({ kind: "stall", when: "after" });
      onStall(cluster.senderOf(socket));
    },
  });
  const recover = () => {
    stalling = false;
    started.provider.release();
  };
  return { ...started, recover };
}

async function expectEachCreditedOnce({ credits, payees }: Wallet) {
  expect((await credits()).map(({ account }) => account).sort()).toEqual(payees.map(({ account }) => account));
}

test("a file uploaded to one web process is approved at the other and paid by every worker, with nothing on disk", async () => {
  const senders = new Set<Machine | undefined>();
  const shared = await stallingWallet("SHARED", 40, (sender) => senders.add(sender));
  await openProgramme(cluster, client, "SHARED", [shared]);
  const [one, other] = cluster.webs;

  const { id } = JSON.parse((await client.attempt(one!, upload("SHARED", shared.payees)))!);
  const batch = await client.until(`/batches/${id}`, "awaiting_approval");
  expect(await client.attempt(other!, approval(batch))).toContain('"paying"');
  await waitFor("every worker to send", () => cluster.workers.every((worker) => senders.has(worker)));
  shared.recover();

  await completed(id);
  await expectEachCreditedOnce(shared);
  expect(cluster.machines.flatMap(({ folder }) => readdirSync(folder))).toEqual([]);
});

test("a throttle holds across workers", async () => {
  const arrivals: number[] = [];
  const slow = await wallet("SLOW", 16, { paymentsPerMinute: 240, onSend: () => arrivals.push(Date.now()) });
  await openProgramme(cluster, client, "SLOW", [slow]);
  const batch = await client.prepare(upload("SLOW", slow.payees));
  const beforeApproval = Date.now();
  await client.send(approval(batch));
  await completed(batch.id);

  // Two payments at 240 a minute book half a second. A slow machine can only make a slice later, never early.
  expect(arrivals).toHaveLength(8);
  expect(arrivals.filter((at, place) => at < beforeApproval + place * 500)).toEqual([]);
  await expectEachCreditedOnce(slow);
});

test("a worker that is told to stop in the middle of a send records the result first", async () => {
  let sender: Machine | undefined;
  const held = await stallingWallet("HELD", 4, (machine) => (sender = machine));
  await openProgramme(cluster, client, "HELD", [held]);
  const id = await client.approve(upload("HELD", held.payees));
  const worker = await waitFor("a send to stall", () => sender);

  // With the others gone, nobody else can have recorded it.
  const others = cluster.workers.filter((machine) => machine !== worker);
  expect(await Promise.all(others.map((machine) => machine.kill("SIGTERM")))).toEqual([0, 0]);
  const ended = worker.kill("SIGTERM");
  await waitFor("the worker to begin stopping", () => worker.output.includes("is stopping"));
  expect((await client.get(`/batches/${id}`)).status).toBe("paying");
  held.recover();

  expect(await ended).toBe(0);
  expect((await client.get(`/batches/${id}`)).status).toBe("completed");
  expect(sendsTo(held)).toBe(2);
  await Promise.all(cluster.workers.map((machine) => cluster.replace(machine, "SIGTERM")));
});

test("a web process that is told to stop in the middle of an upload takes the rest of the file first", async () => {
  const plain = await wallet("PLAIN", 50);
  await openProgramme(cluster, client, "PLAIN", [plain]);
  const web = cluster.webs[0]!;
  const { machine } = web;
  const { call, finish } = halfSent(upload("PLAIN", plain.payees));
  const reply = client.attempt(web, call);
  await waitFor("the upload to begin", async () => (await openUploads(cluster)) > 0);

  const ended = cluster.replace(machine, "SIGTERM");
  await waitFor("the web process to begin stopping", () => machine.output.includes("is stopping"));
  finish();

  const { id } = JSON.parse((await reply)!);
  expect(await ended).toBe(0);
  expect(await client.until(`/batches/${id}`, "awaiting_approval")).toMatchObject({ count: 50 });
});

test("a batch completes while other providers stall or are down", async () => {
  const stalled = await Promise.all([1, 2, 3, 4, 5].map((number) => stallingWallet(`STALL${number}`, 40)));
  const [down, healthy] = [await wallet("DOWN", 4), await wallet("HEALTHY", 40)];
  down.provider.script({ kind: "down" });
  await openProgramme(cluster, client, "MIXED", [...stalled, down, healthy]);
  const stuck = await client.approve(
    upload(
      "MIXED",
      [...stalled, down].flatMap(({ payees }) => payees),
    ),
  );
  // The first slice, and then the four that each worker will have in hand for one provider.
  await waitFor(
    "the providers to hold all they can",
    () => sendsTo(down) > 0 && stalled.every((one) => sendsTo(one) === 13),
  );

  await completed(await client.approve(upload("MIXED", healthy.payees)));
  await expectEachCreditedOnce(healthy);
  expect(stalled.map(sendsTo)).toEqual([13, 13, 13, 13, 13]);
  expect(await down.credits()).toEqual([]);

  for (const { recover } of stalled) recover();
  down.provider.release();
  await completed(stuck);
  for (const one of [...stalled, down]) await expectEachCreditedOnce(one);
  expect(await cluster.command("verify")).toContain("The books are sound");
});
