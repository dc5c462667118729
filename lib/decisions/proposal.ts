import type { SignOff } from "@/lib/core/sign-offs";

export const proposalKind = "exception.settle";

/** What is put to the second person. With nothing paid or failed, it only closes the exception. */
export interface Proposal {
  paid: number[];
  failed: number[];
  paidMinor: string;
  failedMinor: string;
  providerReference?: string;
  /** The slice as it stood, so that evidence which events have overtaken is not acted on. */
  seen: { sends: number; pending: number; acknowledged: boolean };
}

export function proposalOf(signOff: SignOff): Proposal {
  return signOff.payload as Proposal;
}

export function countOf({ paid, failed }: Proposal): number {
  return paid.length + failed.length;
}
