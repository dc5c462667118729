import { expect, test } from "vitest";
import { periods } from "@/db/schema/programmes";
import { checkCycle, cycleAt } from "./cycles";

const calendar = (period, timeZone = "UTC") => ({ period, timeZone });

test.each([
  ["monthly", "2027-01-31", 0, "2027-01"],
  ["monthly", "2027-01-31", 1, "2027-02"],
  ["monthly", "2027-03-31", -1, "2027-02"],
  ["monthly", "2027-01-15", -1, "2026-12"],
  ["quarterly", "2027-03-31", 0, "2027-Q1"],
  ["quarterly", "2027-11-30", 1, "2028-Q1"],
  ["yearly", "2028-02-29", 1, "2029"],
  ["weekly", "2027-01-03", 0, "2026-W53"],
  ["weekly", "2027-01-03", 1, "2027-W01"],
  ["weekly", "2024-12-30", 0, "2025-W01"],
])("counts a %s cycle from %s, moved by %i, as %s", (period, day, shift, label) => {
  expect(cycleAt(calendar(period), new Date(`${day}T12:00:00Z`), shift)).toBe(label);
});

test("begins a cycle at midnight where the programme runs", () => {
  expect(cycleAt(calendar("monthly", "Africa/Nairobi"), new Date("2027-01-31T20:59:59Z"))).toBe("2027-01");
  expect(cycleAt(calendar("monthly", "Africa/Nairobi"), new Date("2027-01-31T21:00:00Z"))).toBe("2027-02");
  expect(cycleAt(calendar("yearly", "America/Lima"), new Date("2027-01-01T04:00:00Z"))).toBe("2026");
});

test.each(periods)("gives %s cycles labels that it accepts, in order and never twice", (period) => {
  const labels = Array.from({ length: 320 }, (_, shift) => cycleAt(calendar(period), new Date("2024-01-31"), shift));
  expect([...new Set(labels)].sort()).toEqual(labels);
  expect(labels.filter((label) => !checkCycle(calendar(period), label).ok)).toEqual([]);
});

test.each([
  ...["2027-1", "2027-13", "2027-00", "2027/01", " 2027-01", "2027-01\n", "2027-Q1", ""].map((label) => [
    "monthly",
    label,
  ]),
  ...["2027-W1", "2027-w01", "2027-W00", "2027-W53"].map((label) => ["weekly", label]),
  ["quarterly", "2027-Q5"],
  ["yearly", "27"],
])("refuses a %s cycle written as %j", (period, label) => {
  expect(checkCycle(calendar(period), label)).toMatchObject({ fields: [{ field: "cycle", code: "cycle_format" }] });
});

test("takes the current cycle when none is named", () => {
  expect(checkCycle(calendar("yearly"))).toEqual({ ok: true, value: String(new Date().getUTCFullYear()) });
});
