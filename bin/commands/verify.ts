import { verifyBooks } from "@/lib/core/verify";
import { withDatabase } from "../database";

export function verify({ data }: { data?: string }): Promise<void> {
  return withDatabase(data, async () => {
    const { faults, transfers, auditRows, seals } = await verifyBooks();
    if (faults.length === 0) {
      console.log(`The books are sound. Transfers: ${transfers}. Audit rows: ${auditRows}. Seals: ${seals}.`);
      return;
    }
    console.error(["The books are not sound:", ...faults].join("\n- "));
    process.exitCode = 1;
  });
}
