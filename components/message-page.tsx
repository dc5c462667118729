import type { ReactNode } from "react";

/** A page with one thing to say. */
export function MessagePage({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <div className="card mx-auto my-8 w-full max-w-lg space-y-4 p-6 sm:p-8">
      <h1 className="text-2xl font-semibold tracking-tight">{title}</h1>
      {children}
    </div>
  );
}
