import { eq } from "drizzle-orm";
import { vi } from "vitest";
import { db, only } from "@/db/client";
import { people } from "@/db/schema/people";
import { approveBatch } from "@/lib/batches/approve-batch";
import type { Batch } from "@/lib/batches/find-batch";
import { getBatch } from "@/lib/batches/queries";
import { uploadBatch, type BatchInput } from "@/lib/batches/upload-batch";
import { getImport } from "@/lib/beneficiaries/import-queries";
import { uploadBeneficiaries } from "@/lib/beneficiaries/upload-beneficiaries";
import { systemActor } from "@/lib/core/access/actor";
import { firstProblems } from "@/lib/core/problems";
import { explain, type Result } from "@/lib/core/result";
import { personActor } from "@/lib/people/actors";
import { getProgramme } from "@/lib/programmes/queries";
import { recordFunding } from "@/lib/programmes/record-funding";
import { applySetup } from "@/lib/setup/apply-setup";
import { startProvider } from "./mobile-money";
import { runWorker } from "./worker";

export function value<T>(result: Result<T>): T {
  if (!result.ok) throw new Error(`${result.code}: ${explain(result)}`);
  return result.value;
}

export const file = (...lines: string[]) => ({ body: [Buffer.from(lines.join("\n"))], name: "test.csv" });

export function until<T>(check: () => Promise<T>) {
  return vi.waitUntil(check, { timeout: 45_000, interval: 25 });
}

export async function actorOf(subject: string) {
  const { id } = only(await db().select().from(people).where(eq(people.subject, subject)));
  return personActor(id, { via: "portal", address: "127.0.0.1", requestId: null });
}

export const textOf = async (body: AsyncIterable<string | Uint8Array>) => {
  let text = "";
  for await (const piece of body) text += Buffer.from(piece).toString();
  return text;
};

let worlds = 0;

/**
 * A ministry of its own for one test: a KES programme with 1,000.00 unless told otherwise, a desk provider, a simulated
 * mobile-money provider, a person for each role, and a running worker. `both` is a payer and an approver.
 */
export async function createWorld(
  options: { funds?: string | null; programme?: object; momo?: object; post?: object; rail?: object } = {},
) {
  const n = ++worlds;
  const codes = { organisation: `ORG${n}`, programme: `GRANT${n}`, post: `POST${n}`, momo: `MOMO${n}` };
  const { organisation } = codes;
  const provider = await startProvider();
  const { url, account, username, password } = provider;
  const roles = {
    admin: [{ role: "admin" }],
    auditor: [{ role: "auditor" }],
    treasurer: [{ role: "treasurer", organisation }],
    payer: [{ role: "payer", organisation }],
    approver: [{ role: "approver", organisation }],
    secondApprover: [{ role: "approver", organisation }],
    both: ["payer", "approver"].map((role) => ({ role, organisation })),
    clerk: [{ role: "clerk", provider: codes.post }],
  };
  const setup = {
    organisations: [{ code: organisation, name: `Ministry ${n}` }],
    programmes: [
      { code: codes.programme, name: `Grant ${n}`, organisation, currency: "KES", country: "KE", ...options.programme },
    ],
    providers: [
      { code: codes.post, name: `Post ${n}`, rail: { kind: "desk" }, ...options.post },
      {
        code: codes.momo,
        name: `Wallet ${n}`,
        rail: { kind: "mobile-money", url, account, username, password, ...options.rail },
        ...options.momo,
      },
    ],
    people: Object.entries(roles).map(([name, held]) => ({
      subject: `${name}-${n}`,
      name: `Test ${name} ${n}`,
      roles: held,
    })),
    clients: [{ code: `client-${n}`, organisation, programmes: [codes.programme] }],
  };
  value(await applySetup(systemActor("test"), setup));
  await runWorker();
  const entries = await Promise.all(Object.keys(roles).map(async (name) => [name, await actorOf(`${name}-${n}`)]));
  const staff = Object.fromEntries(entries) as Record<keyof typeof roles, Awaited<ReturnType<typeof actorOf>>>;
  const { payer, approver, treasurer } = staff;
  if (options.funds !== null) {
    value(await recordFunding(treasurer, codes.programme, { amount: options.funds ?? "1000", reference: "first" }));
  }

  const batch = async (id: string) => value(await getBatch(payer, id));
  const batchWhen = (id: string, test: (found: Batch) => boolean) =>
    until(() => batch(id).then((found) => test(found) && found)) as Promise<Batch>;
  const checked = (id: string) => batchWhen(id, ({ state }) => state !== "checking");
  const finished = (id: string) => batchWhen(id, ({ finishedAt }) => finishedAt !== null);

  /** Rows are `payee_id,provider,account`, with POST and MOMO standing for this world's providers. */
  async function register(rows: string[], actor = payer, header = "payee_id,provider,account") {
    const lines = rows.map((row) => row.replace(",POST", `,${codes.post}`).replace(",MOMO", `,${codes.momo}`));
    const { id } = value(await uploadBeneficiaries(actor, { programme: codes.programme }, file(header, ...lines)));
    await until(async () => value(await getImport(payer, id)).status !== "checking");
    return value(await getImport(payer, id));
  }

  /** Rows are `payee_id,amount` unless a header is given. Gives the batch once it has been checked. */
  async function upload(
    rows: string[],
    {
      actor = payer,
      header = "payee_id,amount",
      ...input
    }: BatchInput & { actor?: typeof payer; header?: string } = {},
  ) {
    return checked(
      value(await uploadBatch(actor, { programme: codes.programme, cycle: "2027-01", ...input }, file(header, ...rows)))
        .id,
    );
  }

  const approve = ({ reference, digest }: Batch, actor = approver) => approveBatch(actor, reference, { digest });

  return {
    ...staff,
    codes,
    setup,
    provider,
    batch,
    batchWhen,
    checked,
    finished,
    register,
    upload,
    approve,
    /** Uploads and approves. */
    async start(...args: Parameters<typeof upload>) {
      const uploaded = await upload(...args);
      value(await approve(uploaded));
      return uploaded;
    },
    balances: async () => value(await getProgramme(payer, codes.programme)).balances,
    problems: ({ reference }: { reference: string }) => firstProblems(db(), reference, 1000),
  };
}

export type World = Awaited<ReturnType<typeof createWorld>>;
