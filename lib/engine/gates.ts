// The rules of order that make a step wait for a whole group of others. Counting the group keeps them linear, where an
// edge for each pair would not be.
import { cycleError, makesHeaders } from "./order.ts";
import { type Scope, type Step, WAITING } from "./step.ts";
import type { Workspace } from "./workspace.ts";

// Why one step waits for another, from the strongest reason to the weakest. The last three can give way.
const NEED = 0, BARRIER = 1;
const SOFT_NEED = 2;
const GENERATED_HEADERS = 4, EARLIER_ENVIRONMENTS = 8;

interface Gate {
  rule: number;
  remaining: number;
  members: Step[];
  waiting: Step[];
}

/** Groups in a row: a step at one level waits for all the levels below. */
class Ladder {
  readonly #gates: (Gate | undefined)[] = [];
  #lowest = 0;

  constructor(private readonly rule: number) {}

  join(step: Step, level: number): void {
    const gate = this.#gates[level] ??= { rule: this.rule, remaining: 0, members: [], waiting: [] };
    gate.remaining++;
    gate.members.push(step);
    this.#lowest = Math.min(this.#lowest, level);
  }

  leave(level: number, released: Step[]): void {
    const gate = this.#gates[level]!;
    if (--gate.remaining > 0) return;
    for (const step of gate.waiting) released.push(step);
    this.#gates[level] = undefined;
  }

  closedBelow(level: number): Gate | undefined {
    while (this.#lowest < level && !this.#gates[this.#lowest]) this.#lowest++;
    return this.#lowest < level ? this.#gates[this.#lowest] : undefined;
  }
}

export class Gates {
  readonly #barriers = new Map<Scope, Ladder>();
  readonly #headers = new Ladder(GENERATED_HEADERS);
  readonly #headerMakers = new Set<Step>();
  readonly #environments = new Ladder(EARLIER_ENVIRONMENTS);
  /** The same, less the steps that a compile need not wait for. */
  readonly #generators = new Ladder(EARLIER_ENVIRONMENTS);

  constructor(private readonly workspace: Workspace) {}

  join(step: Step): void {
    const { scope } = step;
    if (scope.phase > 0 && !this.#barriers.has(scope)) this.#barriers.set(scope, new Ladder(BARRIER));
    if (scope.phase > step.phase) {
      this.#barriers.get(scope)!.join(step, step.phase);
      step.beforeBarrier = true;
    }
    this.#environments.join(step, scope.index);
    if (!step.predictable) this.#generators.join(step, scope.index);
    if (makesHeaders(this.workspace, step)) {
      this.#headerMakers.add(step);
      this.#headers.join(step, 0);
    }
  }

  /** Adds to `released` the steps that were waiting only for this one's groups. */
  leave(step: Step, released: Step[]): void {
    if (step.beforeBarrier) this.#barriers.get(step.scope)!.leave(step.phase, released);
    this.#environments.leave(step.scope.index, released);
    if (!step.predictable) this.#generators.leave(step.scope.index, released);
    if (this.#headerMakers.size > 0 && this.#headerMakers.delete(step)) this.#headers.leave(0, released);
  }

  /** Tells whether the step has to wait, and if so sees to its release. */
  holds(step: Step): boolean {
    return this.#closedTo(step)?.waiting.push(step) !== undefined;
  }

  /**
   * For when nothing can run: finds a cycle of waiting, and lets its weakest rule give way. Returns the steps to
   * consider again. `awaited` gives what a running step waits for.
   */
  breakCycle(stuck: Step, awaited: (step: Step) => readonly Step[] | undefined): Step[] {
    const needsOf = (step: Step): readonly Step[] => awaited(step) ?? step.needs;
    const path = new Map<Step, [rule: number, next: Step]>();
    let step = stuck;
    while (!path.has(step)) {
      const edge = this.#waitOf(step, needsOf);
      path.set(step, edge);
      step = edge[1];
    }
    const steps = [...path.keys()], cycle = steps.slice(steps.indexOf(step));
    const waiter = cycle.reduce((weakest, each) => path.get(each)![0] > path.get(weakest)![0] ? each : weakest);
    const [rule, member] = path.get(waiter)!;
    if (rule < SOFT_NEED) throw cycleError(this.workspace, cycle);
    if (rule === SOFT_NEED) waiter.softNeeds = waiter.softNeeds.filter((need) => need !== member);
    const freed = rule === SOFT_NEED ? [waiter] : [waiter, ...unfinishedAncestors(member, needsOf)];
    if (rule !== SOFT_NEED) { for (const each of freed) each.waived |= rule; }
    return freed.filter((each) => each.state === WAITING);
  }

  #closedTo(step: Step): Gate | undefined {
    if (step.twin) return undefined;
    const earlier = step.compiles ? this.#generators : this.#environments;
    return (step.phase > 0 ? this.#barriers.get(step.scope)?.closedBelow(step.phase) : undefined) ??
      ((step.compiles || step.readsHeaders) && !(step.waived & GENERATED_HEADERS)
        ? this.#headers.closedBelow(1)
        : undefined) ??
      (step.waived & EARLIER_ENVIRONMENTS ? undefined : earlier.closedBelow(step.scope.index));
  }

  #waitOf(step: Step, needsOf: (step: Step) => readonly Step[]): [rule: number, next: Step] {
    const unfinished = (each: Step): boolean => !each.finished;
    const need = needsOf(step).find(unfinished), softNeed = step.softNeeds.find(unfinished);
    if (need || softNeed) return need ? [NEED, need] : [SOFT_NEED, softNeed!];
    const { rule, members } = this.#closedTo(step)!;
    const first = members.filter(unfinished).reduce((a, b) => b.index < a.index ? b : a);
    if (rule !== GENERATED_HEADERS) return [rule, first];
    // Where one generated header needs another, the compiles for the inner one go first.
    return [rule, unfinishedAncestors(first, needsOf).findLast((each) => this.#headerMakers.has(each))!];
  }
}

/** The step and all that it still needs, nearest first. */
function unfinishedAncestors(step: Step, needsOf: (step: Step) => readonly Step[]): Step[] {
  const found = new Set([step]);
  for (const each of found) for (const need of needsOf(each)) if (!need.finished) found.add(need);
  return [...found];
}
