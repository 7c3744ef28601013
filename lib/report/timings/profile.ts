export interface TimedStep {
  /** Its progress line. */
  name: string;
  target: string;
  /** A silent step only passes order on. */
  kind: "compile" | "link" | "other" | "silent";
  milliseconds: number;
  needs: TimedStep[];
  /** Absent if it did not run this time. */
  job?: TimedJob;
}

/** Times are milliseconds since the first job began. */
export interface TimedJob {
  step: TimedStep;
  slot: number;
  start: number;
  end: number;
  failed: boolean;
}

export interface Profile {
  steps: TimedStep[];
  /** In the order started. */
  jobs: TimedJob[];
  /** For each header, the steps that read it and their time. */
  headers: Map<string, { readers: number; milliseconds: number }>;
}

/** The chain of dependent steps that takes longest, first step first. No number of jobs can beat it. */
export function criticalPath(steps: readonly TimedStep[]): TimedStep[] {
  const included = new Set(steps), entered = new Set<TimedStep>();
  const chains = new Map<TimedStep, { length: number; before?: TimedStep }>();
  const longestOf = (candidates: readonly TimedStep[]): TimedStep | undefined =>
    candidates.filter((step) => chains.has(step)).reduce<TimedStep | undefined>(
      (best, step) => best && chains.get(best)!.length >= chains.get(step)!.length ? best : step,
      undefined,
    );
  // A chain may be far deeper than the call stack.
  const stack = [...steps];
  for (let step; (step = stack.at(-1));) {
    if (!entered.has(step)) {
      entered.add(step);
      for (const need of step.needs) if (included.has(need) && !entered.has(need)) stack.push(need);
      continue;
    }
    stack.pop();
    if (chains.has(step)) continue;
    const before = longestOf(step.needs);
    chains.set(step, { length: step.milliseconds + (before ? chains.get(before)!.length : 0), before });
  }
  const path: TimedStep[] = [];
  for (let step = longestOf(steps); step; step = chains.get(step)!.before) path.push(step);
  return path.reverse();
}

/** A row of the timeline for each job: its slot's, or a further one while it shares that with a job that waits. */
export function lanesOf(jobs: readonly TimedJob[]): { names: string[]; laneOf: Map<TimedJob, number> } {
  const lanes: { slot: number; jobs: TimedJob[] }[] = [];
  for (const job of jobs) {
    const free = lanes.find(({ slot, jobs }) => slot === job.slot && jobs.at(-1)!.end <= job.start);
    if (free) free.jobs.push(job);
    else lanes.push({ slot: job.slot, jobs: [job] });
  }
  lanes.sort((a, b) => a.slot - b.slot);
  return {
    names: lanes.map(({ slot }) => `slot ${slot - lanes[0].slot + 1}`),
    laneOf: new Map(lanes.flatMap(({ jobs }, lane) => jobs.map((job) => [job, lane] as const))),
  };
}
