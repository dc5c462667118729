import { expect, test } from "vitest";
import { systemActor } from "@/lib/core/access/actor";
import { pageSize } from "@/lib/core/paging";
import { openSession } from "@/lib/people/sessions";
import { issueToken } from "@/lib/people/tokens";
import { actorOf, createWorld, value } from "@/testing/world";
import { applySetup, setupLists } from "./apply-setup";
import { getEntry, listEntries, listNames } from "./queries";
import { setupTasks } from "./tasks";

const operator = systemActor("test");
const apply = async (file) => value(await applySetup(operator, file));
const person = (subject, ...roles) => ({ subject, name: `Sample ${subject}`, roles });
const states = async () => (await setupTasks(operator)).map(({ state }) => state);
const gaps = async () =>
  (await setupTasks(operator)).flatMap((task) =>
    task.gaps.map(({ code, examples }) => `${code}: ${examples.map(({ name }) => name)}`),
  );

test("says what an installation lacks, until it lacks nothing", async () => {
  expect(await states()).toEqual(["not_started", "not_started", "not_started", "not_started", "optional"]);
  const organisation = "ONE";
  const [treasurer, payer, approver] = ["treasurer", "payer", "approver"].map((role) => ({ role, organisation }));
  await apply({
    organisations: [{ code: organisation, name: "Ministry" }],
    providers: [{ code: "DESK", name: "Desk", rail: { kind: "desk" } }],
    clients: [{ code: "system", organisation }],
  });
  await openSession({ subject: "visitor", name: "Sample visitor" }, operator.origin);
  expect(await gaps()).toEqual([
    "no_programme: Ministry",
    "no_clerk: Desk",
    "no_role: Sample visitor",
    "no_client_programme: system",
    "no_token: system",
  ]);

  await apply({
    programmes: [{ code: "GRANT", name: "Grant", organisation, currency: "KES", country: "KE" }],
    people: [
      person("visitor", { role: "clerk", provider: "DESK" }),
      person("admin", { role: "admin" }),
      person("absent"),
    ],
    clients: [{ code: "system", organisation, programmes: ["GRANT"] }],
  });
  value(await issueToken(await actorOf("admin"), { label: "Live", client: "system" }));
  expect(await gaps()).toEqual(["no_treasurer: Grant", "no_payer: Grant", "no_approver: Grant"]);
  await apply({ people: [person("alone", treasurer, payer, approver)] });
  expect(await gaps()).toEqual(["no_second_person: Grant"]);
  await apply({ people: [person("colleague", approver)] });
  expect(await states()).toEqual(Array(5).fill("done"));
  expect((await setupTasks(operator)).map(({ count }) => count)).toEqual([1, 1, 1, 5, 1]);
});

test("says when a threshold needs more approvers than could sign one batch", async () => {
  const organisation = "TWO";
  const [payer, approver] = ["payer", "approver"].map((role) => ({ role, organisation }));
  const approvals = [{ from: "1000", approvers: 2 }];
  const isShort = async () => (await gaps()).includes("too_few_approvers: Pension");
  await apply({
    organisations: [{ code: organisation, name: "Agency" }],
    programmes: [{ code: "PENSION", name: "Pension", organisation, currency: "KES", country: "KE", approvals }],
    people: [person("first", approver)],
  });
  expect(await isShort()).toBe(true);
  await apply({ people: [person("second", approver, payer)] });
  expect(await isShort()).toBe(true);
  await apply({ people: [person("third", payer)] });
  expect(await isShort()).toBe(false);
});

test("searches and pages people, taking wildcards as plain text", async () => {
  const many = Array.from({ length: pageSize + 2 }, (_, at) => person(`crowd-${100 + at}`));
  await apply({ people: [...many, { ...person("crowd-auditor", { role: "auditor" }), email: "a_b@example.org" }] });
  const subjects = async (filter) =>
    (await listEntries(operator, "people", filter)).items.map(({ entry }) => entry.subject);
  expect(await listEntries(operator, "people", { search: "CROWD" })).toMatchObject({
    more: true,
    items: { length: pageSize },
  });
  expect(await subjects({ search: "crowd", role: "none", page: 2 })).toEqual(
    many.slice(pageSize).map(({ subject }) => subject),
  );
  expect(await subjects({ search: "crowd", role: "auditor" })).toEqual(["crowd-auditor"]);
  expect(await subjects({ search: "_" })).toEqual(["crowd-auditor"]);
  expect(await subjects({ search: "%\0" })).toEqual([]);
});

test("shows the set-up to administrators and auditors alone", async () => {
  const { auditor, both, clerk, codes } = await createWorld();
  for (const list of setupLists) {
    const [{ key, entry }] = (await listEntries(auditor, list)).items;
    expect(value(await getEntry(auditor, list, key)).entry).toEqual(entry);
    for (const odd of ["\0", "", "9".repeat(30)]) {
      expect(await getEntry(auditor, list, odd)).toMatchObject({ code: "not_found" });
    }
    expect((await listEntries(both, list)).items).toEqual([]);
  }
  expect(await getEntry(clerk, "providers", codes.post)).toMatchObject({ code: "forbidden" });
  expect(await setupTasks(both)).toEqual([]);
  expect(await listNames(both)).toEqual({ organisations: [], programmes: [], providers: [] });
});
