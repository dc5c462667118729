import { approval, Client, post, type PaymentRow } from "./client";
import type { Cluster, Web } from "./cluster";
import { Faults, timeoutSeconds } from "./faults";
import { judge } from "./judge";
import { faultKinds, planFaults, seededRandom, sliceCount } from "./plan";
import { newPayees, openProgramme, startWallet, upload, type Wallet } from "./programme";
import { waitFor } from "./wait";

const leftOut = 3;
const silentPayees = 20;

export interface SeedResult {
  summary: string;
  fired: Faults["fired"];
  violations: string[];
}

/** The references of the payouts whose slice has an open exception. */
async function queuedFor({ database }: Cluster, batchId: string): Promise<string[]> {
  const rows = await database.sql<{ reference: string }[]>`
    select o.reference || '-' || p.item as reference
    from payout_orders o join slices s on s.order_id = o.id join payouts p on p.order_id = o.id and p.slice_id = s.id
    where o.reference = ${batchId}
      and exists (select from exceptions where subject = o.reference || '-S' || s.number and closed_at is null)`;
  return rows.map(({ reference }) => reference);
}

/** Pays through every fault, and retries what failed. Gives the batches' ids, the last being the one left open. */
async function pay(
  cluster: Cluster,
  client: Client,
  faults: Faults,
  code: string,
  [main, silent]: [Wallet, Wallet],
): Promise<string[]> {
  const [one, other] = cluster.webs as [Web, Web];
  const file = upload(code, main.payees);
  await faults.killInUpload(one, file);
  const batch = await client.prepare(file);
  const signature = approval(batch);
  await faults.killInApproval(other, signature);
  await client.send(signature);
  const openId = await client.approve(upload(code, silent.payees));

  const { outcomes } = await client.until(`/batches/${batch.id}`, "completed");
  const retryIds =
    outcomes.failed.count > 0 ? [await client.approve(post("payer", `/batches/${batch.id}/retries`))] : [];
  for (const id of retryIds) await client.until(`/batches/${id}`, "completed");
  await faults.settled();
  const isWithPerson = async (): Promise<boolean> => {
    const { pending } = (await client.get(`/batches/${openId}`)).outcomes;
    const isRead = pending.count <= leftOut;
    return isRead && (pending.count === 0 || (await queuedFor(cluster, openId)).length > 0);
  };
  await waitFor("the results that were left out to reach a person", isWithPerson, cluster);
  return [batch.id, ...retryIds, openId];
}

/** One programme's cycle under the seed's faults. Most is paid through one provider. A second never reports on a few. */
export async function runSeed(cluster: Cluster, seed: number, paymentCount: number): Promise<SeedResult> {
  const random = seededRandom(seed);
  const client = new Client(cluster);
  const faults = new Faults(cluster, client, planFaults(random));
  const code = `S${seed}`;
  const sliceSize = Math.floor((paymentCount - silentPayees) / sliceCount);
  const main: Wallet = await startWallet(cluster, {
    code: `${code}A`,
    payees: newPayees(paymentCount - silentPayees, random),
    sliceSize,
    timeoutSeconds,
    onSend: (send) => faults.onSend(main, send),
  });
  const silent = await startWallet(cluster, {
    code: `${code}B`,
    payees: newPayees(silentPayees, random),
    sliceSize: silentPayees,
    timeoutSeconds,
  });
  try {
    main.provider.setQuirks({
      repeatResults: true,
      reorderResults: true,
      pageCap: Math.ceil(sliceSize * (0.5 + random() / 2)),
    });
    silent.provider.setQuirks({ leaveOutResults: leftOut });
    await openProgramme(cluster, client, code, [main, silent]);
    await cluster.ready();
    const batchIds = await pay(cluster, client, faults, code, [main, silent]);

    const { fired } = main.provider.report();
    faults.count("look-up cut off", fired.cut ?? 0);
    faults.count("results repeated", fired.repeatResults ?? 0);
    faults.count("results reordered", fired.reorderResults ?? 0);
    faults.count("results left out", silent.provider.report().fired.leaveOutResults ?? 0);

    const payments = (await Promise.all(batchIds.map((id) => client.payments(id)))).flat();
    const credits = [...(await main.credits()), ...(await silent.credits())];
    const broken = judge({
      payees: [...main.payees, ...silent.payees],
      credits,
      payments,
      queued: new Set((await Promise.all(batchIds.map((id) => queuedFor(cluster, id)))).flat()),
      paidBalance: (await client.get<{ balance: { paid: string } }>(`/programmes/${code}`)).balance.paid,
    });
    const violations = [
      ...[...broken].map(([rule, subjects]) => `${rule}: ${subjects.length}, such as ${subjects[0]}`),
      ...(await cluster.command("verify").then(
        () => [],
        (error: Error) => [error.message],
      )),
      ...faultKinds.filter((kind) => !faults.fired[kind]).map((kind) => `never fired: ${kind}`),
      ...faults.errors,
      ...cluster.crashes(),
    ];
    return { summary: `${credits.length} credits; ${tally(payments)}`, fired: faults.fired, violations };
  } catch (error) {
    return {
      summary: "did not finish",
      fired: faults.fired,
      violations: [String(error), ...faults.errors, ...cluster.crashes()],
    };
  } finally {
    await Promise.all([main.provider.stop(), silent.provider.stop()]);
  }
}

function tally(payments: PaymentRow[]): string {
  const statuses = payments.map(({ status }) => status);
  return [...new Set(statuses)]
    .sort()
    .map((name) => `${statuses.filter((status) => status === name).length} ${name}`)
    .join(", ");
}
