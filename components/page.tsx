import Link from "next/link";
import type { ReactNode } from "react";

interface PageHeaderProps {
  title: ReactNode;
  /** One line under the title. */
  caption?: ReactNode;
  tag?: ReactNode;
  back?: { href: string; label: string };
  actions?: ReactNode;
}

export function PageHeader({ title, caption, tag, back, actions }: PageHeaderProps): ReactNode {
  return (
    <div className="flex flex-wrap items-end justify-between gap-x-6 gap-y-3">
      <div className="min-w-0 space-y-1">
        {back && (
          <Link href={back.href} className="link inline-block pb-1 text-sm">
            <span aria-hidden>‹ </span>
            {back.label}
          </Link>
        )}
        <div className="flex flex-wrap items-center gap-x-3 gap-y-1">
          <h1 className="min-w-0 text-2xl font-semibold tracking-tight">{title}</h1>
          {tag}
        </div>
        {caption && <p className="text-muted">{caption}</p>}
      </div>
      {actions && <div className="flex flex-wrap gap-2">{actions}</div>}
    </div>
  );
}

interface CardProps {
  title?: ReactNode;
  actions?: ReactNode;
  /** For a table, filters or a pager, which bring their own padding. */
  flush?: boolean;
  id?: string;
  children: ReactNode;
}

export function Card({ title, actions, flush, id, children }: CardProps): ReactNode {
  return (
    <section id={id} className="card">
      {title && (
        <div className="flex flex-wrap items-center justify-between gap-x-4 gap-y-2 border-b border-line px-4 py-3 md:px-5">
          <h2 className="text-base font-semibold">{title}</h2>
          {actions && <div className="flex flex-wrap items-center gap-x-4 gap-y-2 text-sm">{actions}</div>}
        </div>
      )}
      <div className={flush ? undefined : "space-y-4 p-4 md:p-5"}>{children}</div>
    </section>
  );
}

/** Two cards side by side on a wide screen. */
export function Columns({ children }: { children: ReactNode }): ReactNode {
  return <div className="grid items-start gap-6 xl:grid-cols-2">{children}</div>;
}

export function Empty({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="space-y-1 px-5 py-8 text-center">
      <p className="font-semibold">{title}</p>
      {children && <div className="text-muted">{children}</div>}
    </div>
  );
}

type Maybe<T> = T | false | null | undefined | "" | 0;

/** Labelled values. An entry that is false or null is left out. */
export function Facts({ facts }: { facts: Maybe<{ label: string; value: ReactNode }>[] }): ReactNode {
  return (
    <dl className="-mt-2 last:-mb-2 divide-y divide-line">
      {facts.map(
        (fact) =>
          !!fact && (
            <div key={fact.label} className="grid gap-x-4 py-2 sm:grid-cols-[minmax(8rem,2fr)_3fr]">
              <dt className="text-muted">{fact.label}</dt>
              <dd className="min-w-0">{fact.value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

/** A row of headline figures. */
export function Stats({ stats }: { stats: Maybe<{ label: string; value: ReactNode; note?: ReactNode }>[] }): ReactNode {
  return (
    <dl className="grid grid-cols-[repeat(auto-fit,minmax(13rem,1fr))] gap-3">
      {stats.map(
        (stat) =>
          !!stat && (
            <div key={stat.label} className="card px-4 py-3 md:px-5">
              <dt className="text-sm text-muted">{stat.label}</dt>
              <dd className="text-xl font-semibold tabular-nums [&>span]:whitespace-normal">{stat.value}</dd>
              {stat.note && <dd className="text-sm text-muted">{stat.note}</dd>}
            </div>
          ),
      )}
    </dl>
  );
}
