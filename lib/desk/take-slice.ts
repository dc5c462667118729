import { sql } from "drizzle-orm";
import type { Actor } from "@/lib/core/access/actor";
import { fail, ok, type Result } from "@/lib/core/result";
import { runOnce } from "@/lib/core/run-once";
import type { CsvFlavour, Download } from "@/lib/core/tables/write-csv";
import { deskDeadlineMs } from "@/lib/payouts/advance-slice";
import { dispatch } from "@/lib/payouts/dispatch";
import { sentPayouts } from "@/lib/payouts/rail-slice";
import { comeBack, noteEvent, pendingCount, sliceSubject } from "@/lib/payouts/slices";
import { decidedUnpaid } from "@/lib/payouts/source";
import { payoutList } from "@/lib/rails/desk/files";
import { deskSubject, findDeskSlice, lockDeskSlice } from "./find-slice";

/** The clerk takes the list to pay it. From then on it counts as sent, and the payer cannot cancel it. */
export function takeSlice(actor: Actor, reference: string): Promise<Result<{ id: string }>> {
  return runOnce({ actor, action: "slice.take", subject: deskSubject(reference) }, async (tx, trail) => {
    const locked = await lockDeskSlice(tx, actor, reference);
    if (!locked.ok) return locked;
    const context = locked.value;
    if (context.slice.state === "planned" && context.order.state === "open") {
      await dispatch(tx, actor, context);
      if (context.slice.sentAt) {
        await noteEvent(tx, context.slice, "downloaded", actor.name);
        await comeBack(tx, context, deskDeadlineMs);
      }
      trail.change = { count: pendingCount(context.slice) };
    } else if (!context.slice.sentAt) {
      return fail("slice_withdrawn");
    }
    return ok({ id: sliceSubject(context).reference });
  });
}

/**
 * The same file every time, less any payout that people have failed, which may have been sent again.
 * It has accounts in the clear. Each download is audited.
 */
export function downloadSlice(actor: Actor, reference: string, flavour: CsvFlavour): Promise<Result<Download>> {
  return runOnce({ actor, action: "slice.download", subject: deskSubject(reference) }, async (tx) => {
    const found = await findDeskSlice(tx, actor, reference);
    if (!found.ok) return found;
    const context = found.value;
    if (!context.slice.sentAt) return fail(context.slice.state === "done" ? "slice_withdrawn" : "slice_not_taken");
    const listed = await sentPayouts(tx, context, sql`reason is distinct from ${decidedUnpaid}`);
    return ok(payoutList(sliceSubject(context).reference, context.order.currency, listed, flavour));
  });
}
