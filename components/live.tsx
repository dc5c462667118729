"use client";

import { QueryClient, useQuery } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import { useEffect, useState, useTransition } from "react";

/** Redraws the page whenever what `url` answers differs from the `version` that the page was drawn from. */
export function Live({ url, version }: { url: string; version: string }): null {
  const router = useRouter();
  const [client] = useState(() => new QueryClient());
  const [redrawing, redraw] = useTransition();
  const { data, dataUpdatedAt } = useQuery(
    {
      queryKey: [url, version],
      async queryFn({ signal }): Promise<string | null> {
        const response = await fetch(url, { signal });
        // Signed out: the redraw leads to the sign-in page.
        if (response.status === 401) return null;
        if (!response.ok) throw new Error(`Progress answered ${response.status}`);
        return (await response.json()) as string;
      },
      enabled: !redrawing,
      initialData: version,
      staleTime: 500,
      gcTime: 0,
      // Slower once nothing has moved for a while, as when a list is waiting at a desk.
      refetchInterval: ({ state }) => (state.dataUpdateCount < 60 ? 1000 : 5000),
    },
    client,
  );
  useEffect(() => {
    if (data !== version) redraw(() => router.refresh());
  }, [data, dataUpdatedAt, version, router]);
  return null;
}
