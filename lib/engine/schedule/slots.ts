import type { TokenSource } from "../../system/process/jobserver.ts";
import type { SharedSlots } from "../../system/process/shared_slots.ts";
import { BinaryHeap } from "../../system/std/data_structures.ts";
import type { Step } from "../graph/step.ts";
import type { Pool } from "../graph/traits.ts";

interface ReadyStep {
  readonly step: Step;
  readonly priority: number;
}

/** The higher priority goes first, and of equals the step registered first. */
const byUrgency = (a: ReadyStep, b: ReadyStep): number => b.priority - a.priority || a.step.index - b.step.index;

/** Ready steps that are in the same pools. */
interface Queue {
  readonly pools: readonly Pool[];
  /** The pool that each of them has to itself. */
  readonly exclusiveIn: Pool | undefined;
  readonly heap: BinaryHeap<ReadyStep>;
}

/** The steps that are ready, and the limits on how many run at once. */
export class Slots {
  total = 1;
  tokens?: TokenSource;
  /** The last `take` found a step, and no token of the jobserver's for it. */
  lacksToken = false;
  /** The last `take` found a step that may not start yet. */
  heldBack = false;
  ready = 0;
  readonly #queues: Queue[] = [];
  readonly #taken = new Map<Step, { slot: number; queue: Queue }>();
  readonly #runningIn = new Map<Pool, number>();
  readonly #reserved = new Set<Pool>();
  readonly #busy: boolean[] = [];
  #heldTokens = 0;

  /** `shared` counts the commands that tasks run beside the build. */
  constructor(private readonly shared: SharedSlots) {}

  push(step: Step, pools: readonly Pool[], priority: number): void {
    const exclusiveIn = step.traits.exclusive ? step.traits.pool : undefined;
    const hasThesePools = (queue: Queue): boolean =>
      queue.exclusiveIn === exclusiveIn && queue.pools.length === pools.length &&
      queue.pools.every((pool, i) => pool === pools[i]);
    let queue = this.#queues.find(hasThesePools);
    if (!queue) this.#queues.push(queue = { pools, exclusiveIn, heap: new BinaryHeap(byUrgency) });
    queue.heap.push({ step, priority });
    this.ready++;
  }

  /** The next step that may start, which now holds a slot. */
  take(mayStart: (step: Step) => boolean): Step | undefined {
    const queue = this.#taken.size + this.shared.commands < this.total ? this.#mostUrgentQueue() : undefined;
    this.heldBack = queue !== undefined && !mayStart(queue.heap.peek()!.step);
    this.lacksToken = queue !== undefined && !this.heldBack && !this.#takeToken();
    if (!queue || this.heldBack || this.lacksToken) return undefined;
    const { step } = queue.heap.pop()!, free = this.#busy.indexOf(false), slot = free < 0 ? this.#busy.length : free;
    this.ready--;
    this.#taken.set(step, { slot, queue });
    this.#count(slot, queue, 1);
    this.shared.setSteps(this.#taken.size);
    return step;
  }

  slotOf(step: Step): number {
    return this.#taken.get(step)?.slot ?? 0;
  }

  release(step: Step): void {
    const held = this.#taken.get(step);
    if (!held) return;
    this.#count(held.slot, held.queue, -1);
    this.#taken.delete(step);
    this.shared.setSteps(this.#taken.size);
  }

  /** From now on jobs take tokens. `open` is told how many are free, and how many the running jobs count as holding. */
  startUsingTokens(open: (free: number, held: number) => TokenSource): void {
    const held = Math.max(0, this.#taken.size - 1);
    this.tokens = open(this.total - 1 - held, held);
    this.#heldTokens = held;
  }

  returnSpareTokens(): void {
    for (; this.#heldTokens > Math.max(0, this.#taken.size - 1); this.#heldTokens--) this.tokens!.giveBack();
  }

  #mostUrgentQueue(): Queue | undefined {
    const isFull = (pool: Pool): boolean =>
      this.#reserved.has(pool) || (this.#runningIn.get(pool) ?? 0) >= (pool.jobs ?? Infinity);
    let best: Queue | undefined;
    for (const queue of this.#queues) {
      if (queue.heap.length === 0 || queue.pools.some(isFull)) continue;
      if (queue.exclusiveIn && this.#runningIn.get(queue.exclusiveIn)) continue;
      if (!best || byUrgency(queue.heap.peek()!, best.heap.peek()!) < 0) best = queue;
    }
    return best;
  }

  /** The first job runs on the token that this process was started with. */
  #takeToken(): boolean {
    if (!this.tokens || this.#heldTokens >= this.#taken.size + Math.min(this.shared.commands, 1)) return true;
    if (!this.tokens.tryTake()) return false;
    this.#heldTokens++;
    return true;
  }

  #count(slot: number, { pools, exclusiveIn }: Queue, change: number): void {
    this.#busy[slot] = change > 0;
    if (exclusiveIn && change > 0) this.#reserved.add(exclusiveIn);
    else if (exclusiveIn) this.#reserved.delete(exclusiveIn);
    for (const pool of pools) this.#runningIn.set(pool, (this.#runningIn.get(pool) ?? 0) + change);
  }
}
