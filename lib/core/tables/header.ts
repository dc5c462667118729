import { textOf, type Row } from "./cells";
import type { Columns } from "./columns";
import { isCurrencySign, namesCurrency, otherCurrencyIn } from "./currency-signs";
import { OpenQuestion, unreadable, UnreadableFile, type Problem } from "./problem";
import type { ReadingChoices } from "./reading";
import { keyOf, plainDigits, quotable, wordsOf } from "./text";

export interface TableRules<Name extends string = string> {
  columns: Columns<Name>;
  /** Needed where there is an amount. */
  currency?: string;
}

export interface Header {
  row: number;
  titles: string[];
  /** Where each column is, or -1. */
  places: Record<string, number>;
}

const smallWords = new Set("a of the to in de du d des en del la required optional obligatoire obligatorio".split(" "));
const numberWords = new Set(["no", "n", "nr", "num", "nro", "numero"]);
const scales =
  /\b(cents?|centimes?|centavos?|centimos?|minor|thousands?|milliers?|miles|millions?|millones|lakhs?|000s?)\b/;

function titleKey(words: string[]): string {
  return words.flatMap((word) => (smallWords.has(word) ? [] : numberWords.has(word) ? ["number"] : [word])).join("");
}

const namesByColumns = new WeakMap<Columns, Map<string, string>>();

function namesOf(columns: Columns): Map<string, string> {
  const names =
    namesByColumns.get(columns) ??
    new Map(
      Object.entries(columns).flatMap(([name, { synonyms }]) =>
        [name, ...(synonyms?.split(",") ?? [])].map((title) => [titleKey(wordsOf(title)), name] as const),
      ),
    );
  namesByColumns.set(columns, names);
  return names;
}

/** The column that a header means. An amount's header may name a currency before or after it. */
export function meaningOf(title: string, { columns, currency }: TableRules): string | undefined {
  if (title.length > 100) return undefined;
  const names = namesOf(columns);
  const words = wordsOf(title.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " "));
  const exact = names.get(titleKey(words)) ?? names.get(keyOf(title));
  if (exact || !currency) return exact;
  for (let cut = 1; cut < words.length; cut++) {
    const [left, right] = [words.slice(0, cut), words.slice(cut)];
    for (const [label, rest] of [
      [left, right],
      [right, left],
    ] as const) {
      const name = names.get(titleKey(label));
      const sign = rest.join("");
      if (name && columns[name]?.kind === "amount" && (isCurrencySign(sign) || namesCurrency(sign, currency))) {
        return name;
      }
    }
  }
  return undefined;
}

const titlesOf = ({ cells }: Row): string[] => cells.map((cell) => quotable(textOf(cell), 200).trim());
const requiredOf = ({ columns }: TableRules): string[] =>
  Object.keys(columns).filter((name) => columns[name]?.required);
const isFigure = (text: string): boolean => /^(\p{L}{0,4}\W*\d[\P{L}]*)$|\d{5}/u.test(plainDigits(text));
const isSame = (title: string, answer: string): boolean =>
  title !== "" && (keyOf(title) || title) === (keyOf(answer) || answer);

function speaksOfAmount(title: string): boolean {
  const key = keyOf(title);
  return /amount|montant|importe(?![dr])|monto/.test(key) && !/words|lettres|letras/.test(key);
}

/** For each column, the places that could be it. */
function candidates(titles: string[], rules: TableRules, answers: Record<string, string>): Map<string, number[]> {
  const where = (test: (title: string, at: number) => boolean): number[] =>
    titles.flatMap((title, at) => (test(title, at) ? [at] : []));
  const answered = (answer: string): number[] =>
    titles.includes(answer) ? where((title) => title === answer) : where((title) => isSame(title, answer));
  const taken = Object.values(answers).flatMap(answered);
  const meanings = titles.map((title, at) =>
    title === "" || taken.includes(at) ? undefined : meaningOf(title, rules),
  );
  return new Map(
    Object.entries(rules.columns).map(([name, { kind }]) => {
      const answer = answers[name];
      if (answer !== undefined) return [name, answered(answer)];
      const all = where((_, at) => meanings[at] === name);
      // Not even its own name settles the amount: "Amount" beside "Net pay" may well be the gross.
      if (kind === "amount" && all.length > 0) {
        return [
          name,
          where((title, at) => all.includes(at) || (!taken.includes(at) && !meanings[at] && speaksOfAmount(title))),
        ];
      }
      const exact = all.filter((at) => keyOf(titles[at] ?? "") === keyOf(name));
      return [name, exact.length > 0 ? exact : all];
    }),
  );
}

/** The row among the first that is most like a header, and how much so. */
export function likeliestHeader(
  sample: Row[],
  rules: TableRules,
  { given }: ReadingChoices,
): { at: number; score: number } {
  const required = requiredOf(rules);
  let best = { at: -1, score: 0 };
  for (const [at, row] of sample.entries()) {
    const titles = titlesOf(row);
    const found = [...candidates(titles, rules, given?.columns ?? {})].flatMap(([name, places]) =>
      places.length > 0 ? [name] : [],
    );
    if (required.every((name) => found.includes(name))) return { at, score: Infinity };
    const filled = titles.filter(Boolean);
    const named = filled.some((title) => Object.keys(rules.columns).some((name) => isSame(title, name)));
    const figures = filled.filter(isFigure).length;
    if (!named && (filled.length < 2 || figures > (found.length > 0 && filled.length > required.length ? 1 : 0))) {
      continue;
    }
    // Of rows that are all unknown words, a header is the widest, and has figures below it.
    const overFigures = sample[at + 1]?.cells.some((cell) => isFigure(textOf(cell)));
    const score = found.length * 2 + filled.length + (overFigures ? 0.5 : 0);
    if (score > best.score) best = { at, score };
  }
  return best;
}

/** Whether cells look like a row of data under this header, as opposed to a title or a line of an address. */
export function looksLikeData(texts: string[], { places }: Header, { columns }: TableRules): boolean {
  return Object.entries(columns).every(([name, { required, kind }]) => {
    const text = plainDigits(texts[places[name] ?? -1] ?? "").trim();
    if (!required) return true;
    if (kind === "id") return /^[^\s:]*\d[^\s:]*$/.test(text);
    return kind ? isFigure(text) && !/^\d{4}-\d\d(-\d\d)?$/.test(text) : text !== "";
  });
}

function doubtsIn(
  found: Map<string, number[]>,
  rules: TableRules,
  answers: Record<string, string>,
): [string, number[]][] {
  return [...found].filter(
    ([name, { length }]) => length > 1 || (length === 0 && (rules.columns[name]?.required || name in answers)),
  );
}

function refuseDoubts(
  row: number,
  titles: string[],
  below: Row[],
  found: Map<string, number[]>,
  doubts: [string, number[]][],
  rules: TableRules,
): never {
  const taken = [...found.values()].flat();
  const spare = titles.flatMap((title, at) => (title && !taken.includes(at) ? [at] : []));
  const problems = doubts.map(([column, places]): Problem => {
    const offered = (places.length > 0 ? places : spare).map((at) => titles[at] ?? "");
    if (offered.length === 0) return { row, column, code: "column_missing", params: { column } };
    if (places.length > 1 && new Set(offered).size === 1) {
      return { row, column, code: "column_repeated", params: { column } };
    }
    // A row of data that was taken for the header must not put an account in a message.
    const options = offered
      .slice(0, 20)
      .map((title) => `“${quotable(title, 60).replace(/\d[\d -]{3,}\d/g, "…")}”`)
      .join(", ");
    return {
      row,
      column,
      code: "ambiguous_columns",
      params: { column, options, cause: places.length > 1 ? "several" : "unknown" },
    };
  });
  const hopeless = problems.filter(({ code }) => code !== "ambiguous_columns");
  if (hopeless.length > 0) throw new UnreadableFile(hopeless);
  throw new OpenQuestion(problems, () => ({
    kind: "columns",
    headers: titles.filter(Boolean),
    preview: below
      .slice(0, 5)
      .map(({ cells }) => titles.flatMap((title, at) => (title ? [textOf(cells[at] ?? "")] : []))),
    columns: [...found].map(([name, [place, other]]) => ({
      name,
      required: Boolean(rules.columns[name]?.required) || other !== undefined,
      header: place === undefined || other !== undefined ? undefined : titles[place],
    })),
  }));
}

function checkHeader(header: Header, above: Row[], rules: TableRules): void {
  const { row, titles, places } = header;
  const { columns, currency } = rules;
  for (const [column, place] of Object.entries(places)) {
    const title = titles[place];
    if (title === undefined) continue;
    const other = Object.keys(places).find((name) => name !== column && places[name] === place);
    if (other) throw unreadable(row, "column_shared", { column, other }, column);
    if (!currency || columns[column]?.kind !== "amount") continue;
    const found = otherCurrencyIn(title, currency);
    if (found) throw unreadable(row, "currency_differs", { currency, found }, column);
    if (scales.test(wordsOf(title).join(" "))) throw unreadable(row, "header_scaled", { currency }, column);
  }
  // Sorting a sheet can move its header down, and the rows above it must not be lost as titles.
  const lost = above.find((title) => looksLikeData(titlesOf(title), header, rules));
  if (lost) throw unreadable(lost.row, "row_above_header", { headerRow: row });
}

/** Finds the header among a file's first rows, and each column in it. */
export function findHeader(sample: Row[], rules: TableRules, choices: ReadingChoices): Header {
  const given = choices.given?.columns ?? {};
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(rules.columns, name));
  if (unknown) {
    throw unreadable(0, "column_unknown", { column: unknown, options: Object.keys(rules.columns).join(", ") });
  }
  if (sample.length === 0) throw unreadable(0, "file_no_rows");
  const { at } = likeliestHeader(sample, rules, choices);
  const line = sample[at];
  if (!line) throw unreadable(0, "header_missing", { columns: requiredOf(rules).join(", ") });

  const titles = titlesOf(line);
  let found = candidates(titles, rules, given);
  if (doubtsIn(found, rules, given).length > 0) {
    const remembered = Object.entries(choices.remembered?.columns ?? {}).filter(
      ([name, answer]) =>
        Object.hasOwn(rules.columns, name) &&
        titles.some((title) => isSame(title, answer)) &&
        !Object.values(given).includes(answer) &&
        // What this file makes plain is not for an earlier file to overrule.
        found.get(name)?.length !== 1,
    );
    found = candidates(titles, rules, { ...Object.fromEntries(remembered), ...given });
  }
  // Whoever named every required column and passed over a doubtful note or name chose to do without it.
  if (requiredOf(rules).every((name) => name in given)) {
    for (const [name] of doubtsIn(found, rules, given)) {
      if (!(name in given) && !rules.columns[name]?.kind && name !== "currency") found.set(name, []);
    }
  }
  const doubts = doubtsIn(found, rules, given);
  if (doubts.length > 0) refuseDoubts(line.row, titles, sample.slice(at + 1), found, doubts, rules);
  const header = {
    row: line.row,
    titles,
    places: Object.fromEntries([...found].map(([name, [place = -1]]) => [name, place])),
  };
  checkHeader(header, sample.slice(0, at), rules);
  return header;
}

/** Whether a row repeats the header, as in pasted pages. One that names other columns stops the file. */
export function repeatsHeader(row: Row, { titles, places }: Header, rules: TableRules): boolean {
  const texts = titlesOf(row);
  if (Object.values(places).every((at) => at < 0 || isSame(texts[at] ?? "", titles[at] ?? ""))) return true;
  const isTitle = (text: string): boolean =>
    titles.some((title) => isSame(title, text)) || meaningOf(text, rules) !== undefined;
  if (texts.filter((text) => text && isTitle(text)).length >= requiredOf(rules).length) {
    throw unreadable(row.row, "header_changed");
  }
  return false;
}
