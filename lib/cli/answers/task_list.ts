import type { ProjectSummary } from "../../script/invocation.ts";

type Row = [name: string, text: string];

function rowsOf({ name, description, params }: ProjectSummary["tasks"][number]): Row[] {
  return [
    [`  ${name}`, description ?? ""],
    ...params.map(({ name, takesArg, description }): Row => [
      `    --${name}${takesArg ? `=${name.toUpperCase()}` : ""}`,
      description,
    ]),
  ];
}

/** What `-T` prints. */
export function taskList({ tasks, variantGroups }: ProjectSummary, all: boolean): string {
  const rows = tasks.filter(({ description }) => all || description)
    .sort((a, b) => a.name < b.name ? -1 : 1).flatMap(rowsOf);
  const width = Math.min(32, rows.reduce((widest, [name]) => Math.max(widest, name.length), 0));
  const lines = ["Tasks:"];
  for (const [name, text] of rows) {
    lines.push(...text.split("\n").map((line, i) => `${(i === 0 ? name : "").padEnd(width)}  ${line}`.trimEnd()));
  }
  for (const { name, variants } of variantGroups) {
    lines.push("", name === undefined ? "Variant group:" : `Variant group '${name}':`);
    for (const { name, enabled } of variants) lines.push(`  ${name}${enabled ? " (enabled)" : ""}`);
  }
  return lines.join("\n");
}
