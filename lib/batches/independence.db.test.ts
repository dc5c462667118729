import { expect, test } from "vitest";
import { systemActor } from "@/lib/core/access/actor";
import { actorForToken, issueToken } from "@/lib/people/tokens";
import { applySetup } from "@/lib/setup/apply-setup";
import { codeOf, credited } from "@/testing/records";
import { actorOf, createWorld, file, value, type World } from "@/testing/world";
import { retryBatch } from "./retry-batch";
import { replaceBatchFile } from "./upload-batch";

/** An administrator who is also an approver, and the client whose token they issued. */
async function issuerAndClient({ codes: { organisation }, setup }: World) {
  const subject = `issuer-${organisation}`;
  const roles = [{ role: "admin" }, { role: "approver", organisation }];
  value(await applySetup(systemActor("test"), { people: [{ subject, name: "Test issuer", roles }] }));
  const issuer = await actorOf(subject);
  const { token } = value(await issueToken(issuer, { label: "Test", client: setup.clients[0].code }));
  return { issuer, client: value(await actorForToken(token, { via: "api", address: null, requestId: null })) };
}

test("refuses the uploader's approval, though they hold both roles", async () => {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000001"]);
  const batch = await world.upload(["A,40"], { actor: world.both });

  expect(codeOf(await world.approve(batch, world.both))).toBe("batch_own_approval");
  expect(await world.balances()).toMatchObject({ available: 1000_00n, held: 0n });
  expect(codeOf(await world.approve(batch))).toBe("ok");
});

test("refuses whoever replaced the file, even after someone else replaces it again", async () => {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000001"]);
  const { reference } = await world.upload(["A,40"]);

  for (const replacer of [world.both, world.payer]) {
    value(await replaceBatchFile(replacer, reference, file("payee_id,amount", "A,400")));
    expect(codeOf(await world.approve(await world.checked(reference), world.both))).toBe("batch_own_approval");
  }
});

test("refuses whoever entered or changed a payee's account, until that account has been paid", async () => {
  const world = await createWorld();
  const refusal = { code: "batch_own_accounts", params: { payeeId: "B" } };
  await world.register(["A,MOMO,0710000001"]);
  await world.register(["B,MOMO,0710000002"], world.both);
  const january = await world.upload(["A,1", "B,2"]);
  expect(await world.approve(january, world.both)).toMatchObject(refusal);

  value(await world.approve(january));
  await world.finished(january.reference);
  const february = await world.upload(["A,1", "B,2"], { cycle: "2027-02" });
  expect(codeOf(await world.approve(february, world.both))).toBe("ok");
  await world.finished(february.reference);

  await world.register(["B,MOMO,0710000003"], world.both);
  const march = await world.upload(["A,1", "B,2"], { cycle: "2027-03" });
  expect(await world.approve(march, world.both)).toMatchObject(refusal);
});

test("is not fooled by a colleague's later edit, or by a payment that failed", async () => {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000999"], world.both);
  await world.register(["A,Sample Name"], world.payer, "payee_id,name");
  await world.finished((await world.start(["A,1"])).reference);

  const next = await world.upload(["A,1"], { cycle: "2027-02" });
  expect(codeOf(await world.approve(next, world.both))).toBe("batch_own_accounts");
});

test("refuses a client, and whoever issued its token", async () => {
  const world = await createWorld();
  const { issuer, client } = await issuerAndClient(world);
  await world.register(["A,MOMO,0710000001"]);
  await world.register(["B,MOMO,0710000002"], client);
  const byClient = await world.upload(["A,40"], { actor: client });
  const toClientsAccount = await world.upload(["B,55"]);

  expect(codeOf(await world.approve(byClient, issuer))).toBe("batch_own_approval");
  expect(codeOf(await world.approve(toClientsAccount, issuer))).toBe("batch_own_accounts");
  for (const batch of [byClient, toClientsAccount]) {
    expect(codeOf(await world.approve(batch, client))).toBe("forbidden");
  }
  expect(await world.balances()).toMatchObject({ available: 1000_00n });
});

test("lets no role but an approver approve", async () => {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000001"]);
  const batch = await world.upload(["A,40"], { actor: world.both });

  for (const actor of [world.payer, world.treasurer, world.auditor, world.admin, systemActor("test")]) {
    expect(codeOf(await world.approve(batch, actor))).toBe("forbidden");
  }
  expect(codeOf(await world.approve(batch, world.clerk))).toBe("batch_not_found");
});

test("refuses the original's editors on its retry", async () => {
  const world = await createWorld();
  await world.register(["A,MOMO,0710000999"]);
  const { reference } = await world.start(["A,40"], { actor: world.both });
  await world.finished(reference);
  await world.register(["A,MOMO,0710000001"]);
  const retry = await world.checked(value(await retryBatch(world.payer, reference)).id);

  expect(codeOf(await world.approve(retry, world.both))).toBe("batch_own_approval");
  expect(await credited(world)).toEqual([]);
});
