import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Submit } from "@/components/form/fields";
import { Form } from "@/components/form/form";
import { Pager } from "@/components/list-controls";
import { Card, Empty } from "@/components/page";
import { Table } from "@/components/table";
import { Aside } from "@/components/values";
import type { Page } from "@/lib/core/paging";
import type { DeadJob } from "@/lib/operations/dead-jobs";
import { rerunAction } from "./actions";
import { Age } from "./age";

export function DeadJobs({
  dead,
  page,
  mayRerun,
}: {
  dead: Page<DeadJob>;
  page: number;
  mayRerun: boolean;
}): ReactNode {
  const t = useTranslations("operations.dead");
  const next = ({ id, standing }: DeadJob): ReactNode =>
    standing === "wanted" && mayRerun ? (
      <Form key={id} action={rerunAction} hidden={{ job: id }}>
        <Submit look="plain">{t("rerun")}</Submit>
      </Form>
    ) : (
      t(standing)
    );
  return (
    <Card title={t("title")} id="dead" flush>
      <Table
        caption={t("title")}
        rows={dead.items}
        empty={<Empty title={t("empty")}>{t("emptyHint")}</Empty>}
        columns={[
          {
            header: t("job"),
            cell: ({ name, subject }) => (
              <>
                {name}
                <Aside>{subject}</Aside>
              </>
            ),
          },
          {
            header: t("error"),
            cell: ({ id, error }) => (
              <>
                {error}
                <Aside>{t("log", { id })}</Aside>
              </>
            ),
          },
          { header: t("age"), cell: ({ seconds }) => <Age seconds={seconds} /> },
          { header: t("next"), cell: next },
        ]}
      />
      <Pager path="/operations" query={{}} more={dead.more} at={{ page }} anchor="dead" />
    </Card>
  );
}
