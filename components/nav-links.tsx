"use client";

import Link from "next/link";
import { usePathname } from "next/navigation";
import type { MouseEvent, ReactNode } from "react";

export interface NavLink {
  href: string;
  label: string;
}

export function NavLinks({ links }: { links: NavLink[] }): ReactNode {
  const section = `/${usePathname().split("/")[1]}`;
  const closeMenu = (event: MouseEvent): void => event.currentTarget.closest("details")?.removeAttribute("open");
  return (
    <ul className="space-y-0.5">
      {links.map(({ href, label }) => (
        <li key={href}>
          <Link
            href={href}
            prefetch={false}
            onClick={closeMenu}
            aria-current={href === section ? "page" : undefined}
            className="block rounded-md px-3 py-2 font-medium text-muted hover:bg-page hover:text-ink aria-[current]:bg-accent-soft aria-[current]:text-accent"
          >
            {label}
          </Link>
        </li>
      ))}
    </ul>
  );
}
