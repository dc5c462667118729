import { parse } from "../parse";
import { fail, invalid, invalidFields, ok, type FieldFault, type Result } from "../result";
import { readingInput, type Question, type Reading } from "./reading";

type OfColumns = Extract<Question, { kind: "columns" }>;

/** The headers that an answer can name. */
export function headersOf({ headers }: OfColumns): string[] {
  return [...new Set(headers)].filter(Boolean);
}

function checkColumns(question: OfColumns, given: Record<string, string>): Result<Reading> {
  const headers = headersOf(question);
  const chosen = new Map<string, string>();
  const faults: FieldFault[] = [];
  for (const { name, required, header: known } of question.columns) {
    const field = `columns.${name}`;
    const header = given[name];
    const other = header && chosen.get(header);
    if (header === undefined) {
      if (required) faults.push({ field, code: "column_not_chosen" });
      else if (known && !Object.values(given).includes(known)) faults.push({ field, code: "column_always_read" });
    } else if (!headers.includes(header)) {
      faults.push({ field, code: "column_not_chosen" });
    } else if (other) {
      faults.push({ field, code: "column_shared", params: { column: name, other } });
    } else {
      chosen.set(header, name);
    }
  }
  if (faults.length > 0) return invalidFields(faults);
  return ok({ columns: Object.fromEntries([...chosen].map(([header, name]) => [name, header])) });
}

/** Keeps only an answer that the question offered, because it will be remembered for other people's files. */
export function checkAnswer(question: Question | undefined, input: unknown): Result<Reading> {
  if (!question) return fail("question_closed");
  const parsed = parse(readingInput, input);
  if (!parsed.ok) return parsed;
  if (Object.keys(parsed.value).some((kind) => kind !== question.kind)) return fail("question_closed");
  if (question.kind === "columns") return checkColumns(question, parsed.value.columns ?? {});
  const offered = question.options.map(({ value }) => value);
  return offered.some((value) => value.trim() === parsed.value[question.kind])
    ? parsed
    : invalid(question.kind, "one_of", { options: offered.join(", ") });
}

/** Hides all but the last four digits of anything long enough to be an account, however it is spaced. */
export function maskNumbers(text: string): string {
  return text.replace(/\p{Nd}(?:[\s().-]{0,2}\p{Nd}){7,}/gu, (run) => `••••${run.replace(/\P{Nd}/gu, "").slice(-4)}`);
}

/** Reads `amount:Net pay,payee_id:Staff no`. A comma that no column's name follows is part of a header. */
export function columnsFrom(text: string): Reading["columns"] {
  const pairs = text.split(/,(?=\s*[a-z_]+:)/).map((pair) => /^\s*([a-z_]+):(.*)$/.exec(pair)?.slice(1) ?? ["", ""]);
  const { data } = readingInput.shape.columns.safeParse(Object.fromEntries(pairs));
  return data && Object.keys(data).length === pairs.length ? data : undefined;
}
