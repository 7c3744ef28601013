import { isAbsolutePath } from "../../system/fs/paths.ts";
import { counted, formatDuration } from "../format.ts";
import { PAGE_SCRIPT, PAGE_STYLE } from "./page_assets.ts";
import { criticalPath, lanesOf, type Profile, type TimedStep } from "./profile.ts";

const TABLE_ROWS = 15;

interface Row {
  name: string;
  note: string;
  milliseconds: number;
}

function escaped(text: string): string {
  return text.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
}

function sumOf(steps: readonly { milliseconds: number }[]): number {
  return steps.reduce((sum, { milliseconds }) => sum + milliseconds, 0);
}

function longest(rows: Row[]): Row[] {
  return rows.sort((a, b) => b.milliseconds - a.milliseconds).slice(0, TABLE_ROWS);
}

function table(id: string, title: string, about: string, rows: Row[]): string {
  const most = rows.reduce((most, { milliseconds }) => Math.max(most, milliseconds), 1);
  const body = rows.map(({ name, note, milliseconds }) =>
    `<tr><td style="--share:${(100 * milliseconds / most).toFixed(1)}%">${escaped(name)}<td>${note}` +
    `<td>${formatDuration(milliseconds)}`
  );
  const content = rows.length > 0 ? `<div class="rows"><table>\n${body.join("\n")}\n</table></div>` : "<p>None.</p>";
  return `<section id="${id}"><h2>${title}</h2><p>${about}</p>${content}</section>`;
}

function headerTables({ headers }: Profile): string {
  const rows = [...headers].map(([name, cost]) => ({ ...cost, name, note: counted(cost.readers, "step") }));
  const own = longest(rows.filter(({ name }) => !isAbsolutePath(name)));
  const outside = longest(rows.filter(({ name }) => isAbsolutePath(name)));
  return table("headers", "Costliest headers", "The compile time that a change to each would cost.", own) +
    table("outside-headers", "Costliest headers outside the project", "The same, for system headers.", outside);
}

function timeline({ jobs }: Profile, critical: ReadonlySet<TimedStep>): string {
  if (jobs.length === 0) {
    return "<p>No step ran, so all times are remembered ones. For a timeline, run clean first.</p>";
  }
  const { names, laneOf } = lanesOf(jobs);
  const round = (milliseconds: number): number => Math.round(milliseconds * 100) / 100;
  const bars = jobs.map((job) => {
    const kind = job.failed ? "failed" : critical.has(job.step) ? "critical" : job.step.kind;
    return [laneOf.get(job), round(job.start), round(job.end), kind, job.step.name];
  });
  const legend = ["compile", "link", "other", "critical", "failed"].filter((kind) =>
    bars.some((bar) => bar[3] === kind)
  )
    .map((kind) =>
      `<span><i style="background:var(--${kind})"></i>${kind.replace("critical", "critical path")}</span>`
    );
  return `<section><h2>Timeline</h2>
<p class="legend">${
    legend.join("")
  }<input id="find" type="search" placeholder="Find a step" aria-label="Find a step"></p>
<canvas id="timeline" role="img" aria-label="The jobs of each slot over time"></canvas>
<p id="pointed">Point at a step to name it. Drag across a stretch to zoom in; double-click to zoom out.</p></section>
<script id="data" type="application/json">${JSON.stringify({ lanes: names, bars }).replaceAll("<", "\\u003c")}</script>
<script>${PAGE_SCRIPT}</script>`;
}

/** One page that needs no other file. Only the timeline grows with the build, and it is one canvas. */
export function timingsPage(profile: Profile, project: string): string {
  const { jobs } = profile;
  const steps = profile.steps.filter(({ kind }) => kind !== "silent");
  const ran = jobs.map(({ step }) => step);
  const path = criticalPath(profile.steps.filter(({ job, kind }) => job || kind === "silent" || ran.length === 0))
    .filter(({ kind }) => kind !== "silent");
  const elapsed = jobs.reduce((latest, { end }) => Math.max(latest, end), 0);
  const rowOf = ({ name, milliseconds, job }: TimedStep): Row => (
    { name, milliseconds, note: !job ? "remembered" : job.failed ? "failed" : "" }
  );
  const figures = [
    [`${ran.length} of ${steps.length}`, "steps ran"],
    [formatDuration(elapsed), "elapsed"],
    [formatDuration(sumOf(ran)), "in jobs"],
    [(elapsed && sumOf(ran) / elapsed).toFixed(1), "jobs at once, on average"],
    [formatDuration(sumOf(path)), "critical path"],
  ];
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Build timings: ${escaped(project)}</title>
<style>${PAGE_STYLE}</style>
<h1>Build timings: ${escaped(project)}</h1>
<p class="figures">${figures.map(([value, label]) => `<span><b>${value}</b> ${label}</span>`).join("")}</p>
${timeline(profile, new Set(path))}
<div class="tables">
${
    table(
      "critical",
      "Critical path",
      "The longest chain of dependent steps. More jobs cannot shorten it.",
      path.map(rowOf),
    )
  }
${table("slowest", "Slowest steps", "A step that was up to date has its last time.", longest(steps.map(rowOf)))}
${headerTables(profile)}
</div>
</html>
`;
}
