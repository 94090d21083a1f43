// The reference's table, shown at once as it was read.
import type { VNode } from "preact";
import { useAsked } from "../hooks.js";
import { Chips, Drop } from "../parts/drop.js";
import { Fields, type Form, listOf, More } from "../parts/fields.js";
import { Card, Facts, Notice, Notices } from "../parts/notices.js";
import { Panel } from "../plot/panel.js";
import { MORE_REFERENCE, OF_TABLE, PATHS, REFERENCE, sectionsOf, TABLE } from "./settings.js";

export function ReferenceCard({ form }: { form: Form }): VNode {
  const [table] = listOf(form.values, TABLE.key);
  const { reply, error, isBusy } = useAsked(
    "readTable",
    table ? { sections: sectionsOf(form.values, OF_TABLE) } : undefined,
    150,
  );
  const take = (uploads: string[]): void => {
    if (uploads.length > 1) throw new Error("The reference has one table; drop a single file.");
    form.set(TABLE.key, uploads[0]);
  };
  return (
    <Card step={2} title="Reference antenna">
      <div class="path">
        <Drop
          isSmall={Boolean(table)}
          label={table ? "Replace the antenna-factor table" : TABLE.label}
          hint={table ? undefined : "Drop the table from its certificate: CSV, text or xlsx"}
          onUploaded={take}
        />
        <Chips names={table ? [table] : []} onChange={() => form.set(TABLE.key, "")} />
      </div>
      <Notice tone="error">{error}</Notice>
      {reply && (
        <div class="stack" aria-busy={isBusy}>
          <div class="table-read">
            <Panel key={table} title="Antenna factor" chart={reply.chart} />
            <Facts rows={reply.rows} />
          </div>
          <Notices {...reply} />
        </div>
      )}
      <Fields settings={REFERENCE} form={form} />
      <More title="How to read the table" settings={MORE_REFERENCE} form={form} />
      <More title="Cables and attenuators to take out" settings={PATHS} form={form} />
    </Card>
  );
}
