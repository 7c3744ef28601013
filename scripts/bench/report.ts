import type { Outcome } from "./bench.ts";
import { median, type Timing } from "./measure.ts";

const duration = (ms: number): string => ms < 1000 ? `${ms.toFixed(0)} ms` : `${(ms / 1000).toFixed(2)} s`;

function table(timings: Timing[]): string[] {
  const subject = median(timings[0].samples.map(({ ms }) => ms));
  const rows = timings.map(({ name, samples }, index) => {
    const times = samples.map(({ ms }) => ms);
    return [
      name,
      duration(median(times)),
      `${duration(Math.min(...times))} to ${duration(Math.max(...times))}`,
      `${Math.max(...samples.map(({ peakMb }) => peakMb)).toFixed(0)} MB`,
      index === 0 ? "" : `${(subject / median(times)).toFixed(2)} x`,
    ];
  });
  rows.unshift(["", "median", `range of ${timings[0].samples.length}`, "peak memory", "first / this"]);
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row.map((cell, column) => column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column])).join("   ")
  );
}

export function report({ timings, notes = [] }: Outcome): string {
  return [...timings ? table(timings) : [], ...notes].map((line) => `  ${line}`.trimEnd()).join("\n");
}
