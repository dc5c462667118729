import { and, eq } from "drizzle-orm";
import { people } from "@/db/schema/people";
import type { Actor } from "@/lib/core/access/actor";
import { parse, searchable } from "@/lib/core/parse";
import { fail, invalidFields, ok, type Result } from "@/lib/core/result";
import { peopleIssuer } from "@/lib/core/settings";
import { saveBuiltEntry } from "./apply-setup";
import { peopleAsEntries, roleEntry, type RoleEntry } from "./people";

/** A merchant's role needs a merchant, and this version has none. */
const grantable = roleEntry.extend({ role: roleEntry.shape.role.exclude(["merchant"]) });
export const grantableRoles = grantable.shape.role.options;

function isSame(one: RoleEntry, other: RoleEntry): boolean {
  return one.role === other.role && one.organisation === other.organisation && one.provider === other.provider;
}

/** Changes one role and leaves the others as they are now, so that a stale page cannot bring back a removed one. */
export async function changeRole(
  actor: Actor,
  subject: string,
  change: "add" | "remove",
  input: unknown,
): Promise<Result<{ key: string }>> {
  const saved = await saveBuiltEntry(actor, "people", async (tx) => {
    const role = parse(grantable, input);
    if (!role.ok) return role;
    const found = await tx
      .select()
      .from(people)
      .where(and(eq(people.issuer, peopleIssuer()), eq(people.subject, searchable(subject))));
    const [person] = await peopleAsEntries(tx, found);
    if (!person) return fail("not_found");
    const others = person.roles.filter((held) => !isSame(held, role.value));
    return ok({ ...person, roles: change === "add" ? [...others, role.value] : others });
  });
  if (saved.ok || !saved.fields) return saved;
  return invalidFields(saved.fields.map((fault) => ({ ...fault, field: fault.field.replace(/^roles\.\d+\./, "") })));
}
