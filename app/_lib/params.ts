export type Query = Record<string, string | undefined>;

/** What Next hands a page. */
export interface PageProps<Name extends string = never> {
  params: Promise<Record<Name, string>>;
  searchParams: Promise<Record<string, string | string[] | undefined>>;
}

/** The address's query, with one value for each name and none that is empty. */
export async function queryOf({ searchParams }: Pick<PageProps, "searchParams">): Promise<Query> {
  const entries = Object.entries(await searchParams).map(([name, value]) => [name, [value].flat()[0]?.trim()] as const);
  return Object.fromEntries(entries.filter(([, value]) => value));
}

/** A page number, row or id from an address. Undefined for anything else. */
export function positive(text: string | null | undefined): number | undefined {
  return text && /^[1-9]\d{0,8}$/.test(text) ? Number(text) : undefined;
}

export function oneOf<Option extends string>(
  options: readonly Option[],
  text: string | null | undefined,
): Option | undefined {
  return options.find((option) => option === text);
}
