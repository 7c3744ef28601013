import { lanesOf, type Profile } from "./profile.ts";

/** The jobs in Chrome's trace event format, whose unit is the microsecond. */
export function traceOf({ jobs }: Profile): string {
  const { names, laneOf } = lanesOf(jobs);
  const micro = (milliseconds: number): number => Math.round(milliseconds * 1000);
  const events = [
    { ph: "M", name: "process_name", pid: 1, tid: 1, args: { name: "rscons" } },
    ...names.map((name, lane) => ({ ph: "M", name: "thread_name", pid: 1, tid: lane + 1, args: { name } })),
    ...jobs.map((job) => ({
      ph: "X",
      name: job.step.name,
      cat: job.step.kind,
      ts: micro(job.start),
      dur: micro(job.end) - micro(job.start),
      pid: 1,
      tid: laneOf.get(job)! + 1,
      args: { target: job.step.target, failed: job.failed },
    })),
  ];
  return `{"displayTimeUnit":"ms","traceEvents":[\n${events.map((event) => JSON.stringify(event)).join(",\n")}\n]}\n`;
}
