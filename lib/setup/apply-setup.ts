import { and, eq, sql } from "drizzle-orm";
import { z } from "zod";
import type { Tx } from "@/db/client";
import { grants, people } from "@/db/schema/people";
import type { Actor } from "@/lib/core/access/actor";
import { can } from "@/lib/core/access/permissions";
import { audit, differences } from "@/lib/core/audit/write";
import { parse } from "@/lib/core/parse";
import { fail, invalid, invalidFields, ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import { peopleIssuer } from "@/lib/core/settings";
import { putClient } from "./clients";
import { versionOf, type Put } from "./item";
import { putOrganisation } from "./organisations";
import { putPerson } from "./people";
import { putProgramme } from "./programmes";
import { putProvider } from "./providers";

/** In the order that they depend on one another. */
const lists = {
  organisations: { kind: "organisation", put: putOrganisation },
  programmes: { kind: "programme", put: putProgramme },
  providers: { kind: "provider", put: putProvider },
  people: { kind: "person", put: putPerson },
  clients: { kind: "client", put: putClient },
} as const satisfies Record<string, { kind: string; put: Put }>;
export type SetupList = keyof typeof lists;
export const setupLists = Object.keys(lists) as SetupList[];

/** Part of the file's format, for features that this version does not have. */
const unusedLists = ["voucherGroups", "merchants"] as const;

const entries = z.array(z.unknown()).optional();
const setupFile = z.strictObject({
  organisations: entries,
  programmes: entries,
  providers: entries,
  people: entries,
  clients: entries,
  voucherGroups: entries,
  merchants: entries,
  sample: z.unknown().optional(),
});

export interface Applied {
  created: number;
  updated: number;
  unchanged: number;
  /** Lists that had entries and were passed over. */
  ignored: string[];
}

/** One who was recorded under an earlier identity provider can no longer sign in, and so does not count. */
async function hasAdministrator(tx: Tx): Promise<boolean> {
  const found = await tx
    .select({ id: people.id })
    .from(people)
    .innerJoin(grants, eq(grants.personId, people.id))
    .where(and(eq(grants.role, "admin"), eq(people.issuer, peopleIssuer())))
    .limit(1);
  return found.length > 0;
}

/** Changes take turns, or two administrators could each remove the other. */
async function asAdministrator<T>(tx: Tx, actor: Actor, work: () => Promise<Result<T>>): Promise<Result<T>> {
  if (!can(actor, "setup.change")) return fail("forbidden");
  await tx.execute(sql`select pg_advisory_xact_lock(hashtext('annona setup'))`);
  const result = await work();
  const lockedOut = result.ok && actor.kind === "person" && !(await hasAdministrator(tx));
  return lockedOut ? fail("setup_last_admin") : result;
}

/** Creates or updates what a set-up file describes, all or nothing. It never deletes. */
export function applySetup(actor: Actor, file: unknown): Promise<Result<Applied>> {
  return runOnce({ actor, action: "setup.apply" }, (tx, trail) =>
    asAdministrator(tx, actor, async () => {
      const parsed = parse(setupFile, file);
      if (!parsed.ok) return parsed;
      const applied = {
        created: 0,
        updated: 0,
        unchanged: 0,
        ignored: unusedLists.filter((list) => parsed.value[list]?.length),
      };
      for (const list of setupLists) {
        const { kind, put } = lists[list];
        const seen = new Set<string>();
        for (const [at, entry] of (parsed.value[list] ?? []).entries()) {
          const path = `${list}.${at}`;
          const saved = await put(tx, entry);
          if (!saved.ok) {
            return invalidFields(
              (saved.fields ?? []).map((fault) => ({ ...fault, field: fault.field ? `${path}.${fault.field}` : path })),
            );
          }
          const { key, before, after } = saved.value;
          if (seen.has(key)) return invalid(path, "code_repeated", { code: key });
          seen.add(key);
          const change = differences(before, after);
          applied[!before ? "created" : change ? "updated" : "unchanged"]++;
          if (change) await audit(tx, actor, { action: `${kind}.save`, subject: { kind, reference: key }, change });
        }
      }
      trail.change = applied;
      return ok(applied);
    }),
  );
}

/** Saves an entry that `build` makes from the records as they stand, while nobody else can change them. */
export function saveBuiltEntry(
  actor: Actor,
  list: SetupList,
  build: (tx: Tx) => Promise<Result<unknown>>,
  { isNew = false, version }: { isNew?: boolean; version?: string } = {},
): Promise<Result<{ key: string }>> {
  const { kind, put } = lists[list];
  return runOnce({ actor, action: `${kind}.save` }, (tx, trail) =>
    asAdministrator(tx, actor, async () => {
      const entry = await build(tx);
      if (!entry.ok) return entry;
      const saved = await put(tx, entry.value);
      if (!saved.ok) return saved;
      const { key, before, after } = saved.value;
      if (isNew && before) return fail("setup_code_taken", { code: key });
      if (version !== undefined && (!before || versionOf(before) !== version)) return invalid("version", "invalid");
      trail.subject = { kind, reference: key };
      trail.change = differences(before, after);
      return ok({ key });
    }),
  );
}

/**
 * Saves one entry, written as in a set-up file. `isNew` keeps a form for a new record from overwriting an old one, and
 * the `version` that a form was drawn from keeps it from undoing what someone else has changed since.
 */
export function saveEntry(
  actor: Actor,
  list: SetupList,
  entry: unknown,
  isNew: boolean,
  version?: string,
): Promise<Result<{ key: string }>> {
  return saveBuiltEntry(actor, list, async () => ok(entry), { isNew, version });
}
