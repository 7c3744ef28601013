import type { Gates } from "./gates.ts";
import { DONE, DORMANT, DROPPED, FAILED, NEW, RUNNING, type Step, WAITING } from "./step.ts";

export interface Turns {
  /** All that the step waits for is built. */
  judge(step: Step): void;
  /** The step cannot be built, since one that it needs has failed. */
  abandon(step: Step): void;
  /** What a running step waited for is finished. */
  resume(step: Step, ok: boolean): void;
}

function appended(list: Step[], more: readonly Step[]): Step[] {
  for (const step of more) list.push(step);
  return list;
}

/** Knows what each step of a build is waiting for, and gives it its turn. It never scans the steps twice. */
export class Schedule {
  unfinished = 0;
  failed = false;
  /** Steps outside the build that one inside has come to wait for. */
  readonly wanted: Step[] = [];
  #steps: Step[] = [];
  readonly #awaited = new Map<Step, readonly Step[]>();
  #queue: Step[] = [];
  #firstUnfinished = 0;

  constructor(private readonly gates: Gates, private readonly turns: Turns) {}

  get busy(): boolean {
    return this.#queue.length > 0;
  }

  add(steps: readonly Step[]): void {
    this.unfinished += steps.length;
    for (let i = 0; i < steps.length; i++) this.gates.join(steps[i]);
    this.#queue = this.#queue.length === 0 ? steps.slice() : appended(this.#queue, steps);
    this.#steps = this.#steps.length === 0 ? steps.slice() : appended(this.#steps, steps);
  }

  /** Looks at each step whose wait may be over. */
  advance(): void {
    const queue = this.#queue;
    for (let i = 0; i < queue.length; i++) this.#consider(queue[i]);
    this.#queue = [];
  }

  finish(step: Step, ok: boolean): void {
    step.state = ok ? DONE : FAILED;
    this.failed ||= !ok;
    this.unfinished--;
    this.#awaited.delete(step);
    this.gates.leave(step, this.#queue);
    if (!step.dependents) return;
    for (const dependent of step.dependents) if (--dependent.pending <= 0) this.#queue.push(dependent);
    step.dependents = undefined;
  }

  /** Lets a running step wait for others. */
  pause(step: Step, others: readonly Step[]): void {
    this.#awaited.set(step, others);
    this.#want(step, others);
  }

  /** Gives a step that has run another turn, after these. */
  again(step: Step, others: readonly Step[]): void {
    step.state = WAITING;
    step.softNeeds = step.softNeeds.concat(others);
    this.#want(step, others);
  }

  /** For when nothing runs and nothing is ready. Throws if no rule can give way. */
  breakCycle(): void {
    while (this.#steps[this.#firstUnfinished].finished) this.#firstUnfinished++;
    const freed = this.gates.breakCycle(this.#steps[this.#firstUnfinished], (step) => this.#awaited.get(step));
    for (const step of freed) this.#queue.push(step);
  }

  /** Leaves the steps that had no turn for a later build. */
  close(): void {
    for (const step of this.unfinished > 0 ? this.#steps : []) {
      if (step.finished) continue;
      step.state = NEW;
      step.dependents = undefined;
      step.pending = step.priority = 0;
      step.expected = step.beforeBarrier = false;
    }
  }

  #want(step: Step, others: readonly Step[]): void {
    for (const other of others) if (other.state === NEW || other.state === DORMANT) this.wanted.push(other);
    this.#queue.push(step);
  }

  #consider(step: Step): void {
    const awaited = step.state === RUNNING ? this.#awaited.get(step) : undefined;
    if (step.state !== WAITING && !awaited) return;
    step.pending = 0;
    const sound = awaited
      ? this.#await(step, awaited)
      : this.#await(step, step.needs) && this.#await(step, step.softNeeds);
    if (sound && step.pending > 0) return;
    if (awaited) {
      this.#awaited.delete(step);
      this.turns.resume(step, sound);
    } else if (!sound) {
      this.turns.abandon(step);
      this.finish(step, false);
    } else if (!this.gates.holds(step)) this.turns.judge(step);
  }

  /** Counts the unfinished ones, and tells whether none has failed. */
  #await(step: Step, others: readonly Step[]): boolean {
    for (let i = 0; i < others.length; i++) {
      const other = others[i];
      if (other.state === FAILED) return false;
      if (other.state === DONE || other.state === DROPPED) continue;
      step.pending++;
      (other.dependents ??= []).push(step);
    }
    return true;
  }
}
