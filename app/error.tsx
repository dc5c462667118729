"use client";

import type { ComponentProps, ReactNode } from "react";
import { Crash } from "@/components/crash";

export default function RootError(props: ComponentProps<typeof Crash>): ReactNode {
  return (
    <main className="px-4">
      <Crash {...props} />
    </main>
  );
}
