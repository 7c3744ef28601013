import { ABSENT, found, probe } from "../system/stat.ts";
import type { Freshness, Reason } from "./freshness.ts";
import { READY, type Step } from "./step.ts";
import type { Workspace } from "./workspace.ts";

/** About how fast a compiler works, to rank the sources that have never been timed. */
const BYTES_A_MILLISECOND = 50;

/** Foresees which steps will run and which should go first, and counts them as they start. */
export class Progress {
  #started = 0;
  #total = 0;
  readonly #announced = new Set<Step>();

  constructor(private readonly workspace: Workspace, private readonly freshness: Freshness) {}

  /** `steps` are unfinished, each after its needs. Returns those that may have to run. */
  foresee(steps: readonly Step[]): Step[] {
    const isExpected = (step: Step): boolean => step.expected && !step.finished;
    for (const step of steps) {
      step.expected = step.state === READY || step.needs.some(isExpected) || step.softNeeds.some(isExpected) ||
        this.#seemsStale(step);
    }
    if (this.workspace.options.jobs !== 1 && !this.workspace.options.dryRun) this.#rank(steps);
    const expected = steps.filter((step) => step.expected && !step.silent);
    this.#total += expected.length;
    return expected;
  }

  announce(step: Step, slot: number, reason: Reason): void {
    if (step.silent || this.#announced.has(step)) return;
    this.#announced.add(step);
    if (!step.expected) this.#total++;
    step.expected = step.ran = true;
    const start = {
      number: ++this.#started,
      total: this.#total,
      slot,
      reason: typeof reason === "string" ? () => reason : reason,
    };
    for (const listener of this.workspace.listeners) listener.stepStarted?.(step, start);
  }

  /** Tells whether the step's start was announced. */
  finish(step: Step): boolean {
    if (!step.expected || step.silent) return false;
    if (this.#announced.delete(step)) return true;
    this.#total--;
    for (const listener of this.workspace.listeners) listener.stepSkipped?.(step, this.#total);
    return false;
  }

  #seemsStale(step: Step): boolean {
    // A builder's key is worked out only when its inputs are ready.
    if (step.action) return !this.workspace.records.of(step.key);
    return this.freshness.whyRun(step) !== undefined;
  }

  /** A step's priority is the length of the longest chain that starts with it. */
  #rank(steps: readonly Step[]): void {
    const { records, files } = this.workspace;
    for (let i = steps.length - 1; i >= 0; i--) {
      const step = steps[i], record = records.of(step.key);
      let cost = record ? records.duration(record) : 0;
      if (cost === 0 && step.compiles && step.sources.length > 0 && probe(files.names[step.sources[0]]) !== ABSENT) {
        cost = Math.round(found.size / BYTES_A_MILLISECOND);
      }
      step.priority += step.expected ? cost + 1 : 0;
      for (const need of step.needs) need.priority = Math.max(need.priority, step.priority);
    }
  }
}
