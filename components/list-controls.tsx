import { useTranslations } from "next-intl";
import Form from "next/form";
import Link from "next/link";
import type { ReactNode } from "react";

type Query = Record<string, string | number | undefined>;

/** An address with a query, leaving out what is undefined. */
export function hrefWith(path: string, query: Query): string {
  const given = Object.entries(query).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]]));
  return given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
}

interface PagerProps {
  path: string;
  /** The page's whole query, so that filters are kept. */
  query: Query;
  more: boolean;
  /** A short list counts pages in `?page=`. A long one gives the key of its last row, for `?after=`. */
  at: { page: number } | { lastKey: string | number | undefined };
  /** The id of the list's card, when it is far down its page. */
  anchor?: string;
  /** Tells it from another pager on the same page. */
  label?: string;
}

export function Pager({ path, query, more, at, anchor, label }: PagerProps): ReactNode {
  const t = useTranslations("ui");
  const back =
    "page" in at
      ? at.page > 1 && { label: t("previous"), to: { page: at.page > 2 ? at.page - 1 : undefined } }
      : query.after !== undefined && { label: t("first"), to: { after: undefined } };
  const next = more && { label: t("next"), to: "page" in at ? { page: at.page + 1 } : { after: at.lastKey } };
  if (!back && !next) return null;
  const link = (step: { label: string; to: Query } | false): ReactNode =>
    step ? (
      <Link
        className="button"
        prefetch={false}
        href={hrefWith(path, { ...query, ...step.to }) + (anchor ? `#${anchor}` : "")}
      >
        {step.label}
      </Link>
    ) : (
      <span />
    );
  return (
    <nav aria-label={label ?? t("pages")} className="flex justify-between gap-4 border-t border-line px-4 py-3 md:px-5">
      {link(back)}
      {link(next)}
    </nav>
  );
}

export interface Filter {
  name: string;
  label: string;
  /** Makes it a choice. Otherwise it is typed. */
  options?: { value: string; label: string }[];
  type?: "search" | "date";
}

/** Filters live in the address, so that a list can be bookmarked and sent to a colleague. */
export function Filters({ path, query, filters }: { path: string; query: Query; filters: Filter[] }): ReactNode {
  const t = useTranslations("ui");
  const values = filters.map(({ name }) => query[name]);
  return (
    <Form
      key={JSON.stringify(values)}
      action={path}
      prefetch={false}
      scroll={false}
      className="flex flex-wrap items-end gap-3 border-b border-line px-4 py-3 md:px-5"
    >
      {filters.map(({ name, label, options, type = "search" }) => (
        <div key={name} className="min-w-0 flex-1 basis-32 space-y-1 md:max-w-60">
          <label htmlFor={`filter-${name}`} className="block text-sm font-medium">
            {label}
          </label>
          {options ? (
            <select id={`filter-${name}`} name={name} defaultValue={query[name] ?? ""} className="input">
              {[{ value: "", label: t("all") }, ...options].map((option) => (
                <option key={option.value} value={option.value}>
                  {option.label}
                </option>
              ))}
            </select>
          ) : (
            <input id={`filter-${name}`} type={type} name={name} defaultValue={query[name]} className="input" />
          )}
        </div>
      ))}
      <button className="button">{t("filter")}</button>
      {values.some(Boolean) && (
        <Link href={path} scroll={false} className="link py-2">
          {t("clearFilters")}
        </Link>
      )}
    </Form>
  );
}
