import { sql } from "drizzle-orm";
import { db, query } from "@/db/client";
import { pageOf, pageSize, type Page } from "@/lib/core/paging";
import { versionColumns } from "./mapper-changes";
import type { BeneficiaryView } from "./queries";

export interface Details {
  name: string | null;
  providerName: string | null;
  accountEnding: string | null;
  active: boolean;
}

interface VersionRow extends Details {
  version: number;
  accountHash: Buffer | null;
  at: string;
  actorName: string;
  importReference: string | null;
}

export interface Version extends Pick<VersionRow, "version" | "actorName" | "importReference"> {
  at: Date;
  /** Undefined for the first version. */
  before: Details | undefined;
  after: Details;
  changed: (keyof Details)[];
}

function detailsOf({ name, providerName, accountEnding, active }: VersionRow): Details {
  return { name, providerName, accountEnding, active };
}

function changesOf(before: VersionRow | undefined, after: VersionRow): (keyof Details)[] {
  // Two accounts may end alike, so they are compared by their hashes.
  const valueOf = (row: VersionRow | undefined, detail: keyof Details): unknown =>
    detail === "active"
      ? (row?.active ?? true)
      : ((detail === "accountEnding" ? row?.accountHash?.toString("hex") : row?.[detail]) ?? null);
  const details = ["name", "providerName", "accountEnding", "active"] as const;
  return details.filter((detail) => valueOf(before, detail) !== valueOf(after, detail));
}

/** Who changed what and when, newest first, for a beneficiary that `getBeneficiary` has given. */
export async function listVersions({ id, version }: BeneficiaryView, belowVersion?: number): Promise<Page<Version>> {
  const rows = await query<VersionRow>(
    db(),
    sql`select v.version, v.name, v.active, v.account_hash as "accountHash", v.account_ending as "accountEnding",
               p.name as "providerName", to_json(c.at) as at, c.actor_name as "actorName", c.import_reference as "importReference"
        from (select ${versionColumns} from beneficiaries where id = ${id}
              union all select ${versionColumns} from beneficiary_history where beneficiary_id = ${id}) v
        join mapper_changes c on c.id = v.change_id left join providers p on p.id = v.provider_id
        where v.version < ${belowVersion ?? version + 1} order by v.version desc limit ${pageSize + 1}`,
  );
  return pageOf(
    rows.map((row, at) => {
      const before = rows[at + 1];
      const { version, actorName, importReference } = row;
      const details = { before: before && detailsOf(before), after: detailsOf(row), changed: changesOf(before, row) };
      return { version, actorName, importReference, at: new Date(row.at), ...details };
    }),
  );
}
