import type { ReactNode } from "react";
import { Aside, Time } from "./values";

export interface Moment {
  at: Date;
  title: ReactNode;
  detail?: ReactNode;
}

/** A record's history, in the order given. */
export function Timeline({ moments, timeZone }: { moments: Moment[]; timeZone?: string }): ReactNode {
  return (
    <ol className="ms-1">
      {moments.map(({ at, title, detail }, index) => (
        <li key={index} className="relative border-s border-line ps-5 pb-4 last:border-transparent last:pb-0">
          <span className="absolute -start-[5px] top-1.5 size-[9px] rounded-full bg-accent" />
          <p className="font-medium">{title}</p>
          {detail && <div>{detail}</div>}
          <Aside>
            <Time at={at} timeZone={timeZone} />
          </Aside>
        </li>
      ))}
    </ol>
  );
}
