export const pageSize = 25;

export interface Page<Item> {
  items: Item[];
  more: boolean;
}

/** Takes `pageSize + 1` rows. The extra one shows that there is a next page, without counting them all. */
export function pageOf<Item>(rows: Item[]): Page<Item> {
  return { items: rows.slice(0, pageSize), more: rows.length > pageSize };
}
