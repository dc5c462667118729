import type { ReactNode } from "react";
import { Parts, type Part } from "./fills";

/** A horizontal bar. It is only a picture: put its figures beside it as text. */
export function Bar({ parts, whole }: { parts: Part[]; whole: bigint }): ReactNode {
  return (
    <div aria-hidden className="flex h-3 gap-0.5 rounded-xs bg-page">
      <Parts parts={parts} whole={whole} />
    </div>
  );
}
