import type { ProjectSummary, TaskSummary } from "../../script/invocation.ts";
import type { Param } from "../../script/types.ts";

type Row = [name: string, text: string];

function describeDefault({ name, value, required, description }: Param): string | undefined {
  if (required) return "required";
  if (value === true) return `default: on; --no-${name} turns it off`;
  if (value === false || value === null || description.includes(`default: ${value}`)) return undefined;
  return `default: ${value || '""'}`;
}

function rowOf(param: Param, indent: string): Row {
  const { name, takesArg, description, choices } = param;
  const notes = [choices && `one of ${choices.join(", ")}`, describeDefault(param)].filter(Boolean).join("; ");
  return [
    `${indent}--${name}${takesArg ? `=${name.toUpperCase()}` : ""}`,
    [description, notes && `(${notes})`].filter(Boolean).join(" "),
  ];
}

function linesOf(rows: readonly Row[]): string[] {
  const width = Math.min(32, rows.reduce((widest, [name]) => Math.max(widest, name.length), 0));
  return rows.flatMap(([name, text]) =>
    text.split("\n").map((line, i) => `${(i === 0 ? name : "").padEnd(width)}  ${line}`.trimEnd())
  );
}

/** What `-T` prints. */
export function taskList({ tasks, variantGroups }: ProjectSummary, all: boolean): string {
  const rows = tasks.filter(({ description }) => all || description).sort((a, b) => a.name < b.name ? -1 : 1)
    .flatMap(({ name, description, params }): Row[] => [
      [`  ${name}`, description ?? ""],
      ...params.map((param) => rowOf(param, "    ")),
    ]);
  const lines = ["Tasks:", ...linesOf(rows)];
  for (const { name, variants } of variantGroups) {
    lines.push("", name === undefined ? "Variant group:" : `Variant group '${name}':`);
    for (const { name, enabled } of variants) lines.push(`  ${name}${enabled ? " (enabled)" : ""}`);
  }
  return lines.join("\n");
}

/** What `rscons TASK --help` prints. */
export function taskHelp({ name, description, params, depends }: TaskSummary): string {
  const required = params.filter(({ required }) => required).map((param) => rowOf(param, "")[0]);
  const usage = [name, ...required, ...params.length > required.length ? ["[parameters]"] : []];
  return [
    `Usage: rscons [options] ${usage.join(" ")} [-- args]`,
    description,
    depends.length > 0 && `Depends on: ${depends.join(", ")}`,
    params.length > 0 && ["Parameters:", ...linesOf(params.map((param) => rowOf(param, "  ")))].join("\n"),
    "For the options, see rscons --help.",
  ].filter(Boolean).join("\n\n");
}
