import type actions from "@/messages/en/actions.json";

type Actions = typeof actions;

/** Taken from the wording, so that nothing can be audited that the trail cannot put into words. */
export type AuditAction = {
  [Group in keyof Actions]: `${Group}.${keyof Actions[Group] & string}`;
}[keyof Actions];
