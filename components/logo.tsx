import { useTranslations } from "next-intl";
import Image from "next/image";
import type { ReactNode } from "react";

export function Logo(): ReactNode {
  return (
    <span className="inline-flex items-center gap-2.5 text-lg font-semibold tracking-tight">
      <Image src="/icon.svg" alt="" width={30} height={30} unoptimized />
      {useTranslations("shell")("name")}
    </span>
  );
}
