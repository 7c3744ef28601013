import type { Engine } from "../../engine/engine.ts";
import type { BuildListener } from "../../engine/events.ts";
import type { Step } from "../../engine/graph/step.ts";
import { childOf, nameOf } from "../../system/fs/paths.ts";
import { stdout, warn } from "../../system/output.ts";
import { timingsPage } from "./page.ts";
import type { Profile, TimedJob, TimedStep } from "./profile.ts";
import { traceOf } from "./trace.ts";

/** Measures the builds of a run, and writes `timings.html` and `trace.json`. */
export class Timings {
  readonly #profile: Profile = { steps: [], jobs: [], headers: new Map() };
  #origin?: number;
  #engine?: Engine;

  listenerFor(engine: Engine): BuildListener {
    const timed = new Map<Step, TimedStep>();
    const running = new Map<Step, TimedJob>();
    const fresh: Step[] = [];
    const now = (): number => performance.now() - (this.#origin ??= performance.now());
    const timedOf = (step: Step): TimedStep => {
      if (step.duplicateOf) return timedOf(step.duplicateOf);
      if (!timed.has(step)) {
        const target = engine.files.label(step.target);
        const { silent, compiles, links } = step.traits;
        const kind = silent ? "silent" : compiles ? "compile" : links ? "link" : "other";
        timed.set(step, { name: silent ? target : step.describe(), target, kind, milliseconds: 0, needs: [] });
        this.#profile.steps.push(timed.get(step)!);
      }
      return timed.get(step)!;
    };
    const end = (step: Step, failed: boolean): void => {
      const job = running.get(step);
      running.delete(step);
      if (!job) return;
      job.end = Math.min(job.end, now());
      job.failed = failed;
      job.step.job = job;
    };
    return {
      buildStarted: (steps) => steps.forEach((step) => fresh.push(step)),
      stepAdded: (step) => void fresh.push(step),
      stepStarted: (step, { slot }) => {
        const start = now();
        // A compile gives up its slot when its command ends, and is reported only once it is on record.
        for (const [other, job] of running) {
          if (job.slot === slot && other.traits.writesOnlyOutputs) job.end = Math.min(job.end, start);
        }
        running.set(step, { step: timedOf(step), slot, start, end: Infinity, failed: false });
        this.#profile.jobs.push(running.get(step)!);
      },
      stepFinished: (step, { failure }) => end(step, failure !== undefined),
      buildEnded: (needsOf) => {
        this.#engine = engine;
        for (const step of running.keys()) end(step, true);
        for (const step of fresh.splice(0)) if (!step.duplicateOf) this.#complete(engine, step, needsOf(step), timedOf);
      },
    };
  }

  write(): void {
    if (!this.#engine?.state.exists()) return stdout.line("No timings were written, since the run built nothing.");
    const engine = this.#engine, { buildDir, options: { root }, state } = engine, wasOpen = state.isOpen;
    const reports = { "timings.html": timingsPage(this.#profile, nameOf(root)), "trace.json": traceOf(this.#profile) };
    const written: string[] = [];
    state.open();
    try {
      for (const [name, text] of Object.entries(reports)) {
        const path = childOf(buildDir, name);
        if (engine.writeReport(name, text)) written.push(path);
        else warn(`${path} was not written by rscons, and is kept. Delete it to have rscons write its own.`);
      }
    } finally {
      if (!wasOpen) engine.close();
    }
    if (written.length > 0) stdout.line(`Wrote ${written.join(" and ")}.`);
  }

  /** A step that did not run counts with its remembered duration. */
  #complete(engine: Engine, step: Step, needs: readonly Step[], timedOf: (step: Step) => TimedStep): void {
    const { files, graph } = engine;
    const timed = timedOf(step);
    timed.milliseconds = timed.job ? timed.job.end - timed.job.start : engine.lastMilliseconds(step);
    timed.needs = needs.map(timedOf);
    for (const file of engine.headersOf(step)) {
      const maker = graph.producerOf(file);
      if (maker) timed.needs.push(timedOf(maker));
      const name = files.label(file), { headers } = this.#profile;
      const cost = headers.get(name) ?? { readers: 0, milliseconds: 0 };
      cost.readers++, cost.milliseconds += timed.milliseconds;
      headers.set(name, cost);
    }
  }
}
