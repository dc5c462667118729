import type { ReactNode } from "react";
import { toneClasses, type Tone } from "./tag";

interface NoticeProps {
  tone?: Tone;
  title?: string;
  children?: ReactNode;
  actions?: ReactNode;
}

/** Says what has happened, or what is being waited for and who can act. */
export function Notice({ tone = "info", title, children, actions }: NoticeProps): ReactNode {
  return (
    <div
      role="status"
      className={`flex flex-wrap items-center justify-between gap-x-6 gap-y-3 rounded-lg border-s-4 border-current px-4 py-3 ${toneClasses[tone]}`}
    >
      <div className="min-w-0 flex-1 basis-72 space-y-0.5">
        {title && <p className="font-semibold">{title}</p>}
        <div className="space-y-1 text-ink empty:hidden">{children}</div>
      </div>
      {actions && <div className="flex flex-wrap gap-2">{actions}</div>}
    </div>
  );
}
