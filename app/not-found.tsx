import type { ReactNode } from "react";
import NotFound from "./(portal)/not-found";

export default function RootNotFound(): ReactNode {
  return (
    <main className="px-4">
      <NotFound />
    </main>
  );
}
