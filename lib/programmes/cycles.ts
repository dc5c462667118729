import { and, eq } from "drizzle-orm";
import { only, type Tx } from "@/db/client";
import { cycles, type Period } from "@/db/schema/programmes";
import { invalid, ok, type Result } from "@/lib/core/result";

interface Calendar {
  period: Period;
  timeZone: string;
}

const dayMs = 24 * 3600 * 1000;
const twoDigits = (number: number): string => String(number).padStart(2, "0");

/** The label of the period that holds a calendar day, given as midnight UTC. */
function labelOf(period: Period, day: Date): string {
  const year = day.getUTCFullYear();
  if (period === "yearly") return String(year);
  if (period === "quarterly") return `${year}-Q${Math.floor(day.getUTCMonth() / 3) + 1}`;
  if (period === "monthly") return `${year}-${twoDigits(day.getUTCMonth() + 1)}`;
  // An ISO week belongs to the year of its Thursday.
  const thursday = new Date(day.getTime() + (4 - (day.getUTCDay() || 7)) * dayMs);
  const week = Math.floor((thursday.getTime() - Date.UTC(thursday.getUTCFullYear(), 0, 1)) / (7 * dayMs)) + 1;
  return `${thursday.getUTCFullYear()}-W${twoDigits(week)}`;
}

/** The cycle that `at` falls in where the programme runs, or the one `shift` cycles later. */
export function cycleAt({ period, timeZone }: Calendar, at: Date = new Date(), shift = 0): string {
  const day = new Date(`${new Intl.DateTimeFormat("en-CA", { timeZone }).format(at)}T00:00:00Z`);
  if (period === "weekly") return labelOf(period, new Date(day.getTime() + shift * 7 * dayMs));
  day.setUTCMonth(day.getUTCMonth() + shift * { monthly: 1, quarterly: 3, yearly: 12 }[period], 1);
  return labelOf(period, day);
}

const spellings: Record<Period, RegExp> = {
  weekly: /^2\d{3}-W(0[1-9]|[1-4]\d|5[0-3])$/,
  monthly: /^2\d{3}-(0[1-9]|1[0-2])$/,
  quarterly: /^2\d{3}-Q[1-4]$/,
  yearly: /^2\d{3}$/,
};

/** One spelling only: "2027-1" beside "2027-01" would let a payee be paid twice for one month. */
export function checkCycle(calendar: Calendar, label: string = cycleAt(calendar)): Result<string> {
  const lastWeek = (): string => labelOf("weekly", new Date(`${label.slice(0, 4)}-12-28T00:00:00Z`));
  const exists = spellings[calendar.period].test(label) && (calendar.period !== "weekly" || label <= lastWeek());
  return exists ? ok(label) : invalid("cycle", "cycle_format", { example: cycleAt(calendar) });
}

export async function cycleId(tx: Tx, programmeId: number, label: string): Promise<number> {
  await tx.insert(cycles).values({ programmeId, label }).onConflictDoNothing();
  return only(
    await tx
      .select()
      .from(cycles)
      .where(and(eq(cycles.programmeId, programmeId), eq(cycles.label, label))),
  ).id;
}
