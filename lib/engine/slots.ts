import type { TokenSource } from "./jobserver.ts";
import type { Scope, Step } from "./step.ts";

const goesFirst = (a: Step, b: Step): boolean =>
  a.priority !== b.priority ? a.priority > b.priority : a.index < b.index;

/** Ready steps that are under the same limits, as a heap with the most urgent on top. */
class Queue {
  readonly heap: Step[] = [];

  constructor(readonly scope: Scope | undefined, readonly remote: boolean) {}

  push(step: Step): void {
    const { heap } = this;
    let at = heap.length;
    for (let above; at > 0 && goesFirst(step, heap[above = at - 1 >> 1]); at = above) heap[at] = heap[above];
    heap[at] = step;
  }

  pop(): Step {
    const { heap } = this, top = heap[0], last = heap.pop()!;
    if (heap.length === 0) return top;
    let at = 0;
    for (let below; (below = at * 2 + 1) < heap.length; at = below) {
      if (below + 1 < heap.length && goesFirst(heap[below + 1], heap[below])) below++;
      if (!goesFirst(heap[below], last)) break;
      heap[at] = heap[below];
    }
    heap[at] = last;
    return top;
  }
}

/** The steps that are ready, and the limits on how many run at once. */
export class Slots {
  total = 1;
  /** The limit for the steps that cannot be sent to another machine. */
  local = Infinity;
  /** The limit for the others. */
  remote = Infinity;
  tokens?: TokenSource;
  /** The last `take` found a step, and no token of the jobserver's for it. */
  starved = false;
  /** The last `take` found a step that may not start yet. */
  heldBack = false;
  ready = 0;
  readonly #queues: Queue[] = [];
  readonly #taken = new Map<Step, { slot: number; queue: Queue }>();
  readonly #inScope = new Map<Scope, number>();
  readonly #busy: boolean[] = [];
  #localRunning = 0;
  #heldTokens = 0;

  push(step: Step, remote: boolean): void {
    const scope = step.scope.jobs === undefined ? undefined : step.scope;
    let queue = this.#queues.find((each) => each.scope === scope && each.remote === remote);
    if (!queue) this.#queues.push(queue = new Queue(scope, remote));
    queue.push(step);
    this.ready++;
  }

  /** The next step that may start, which now holds a slot. */
  take(mayStart: (step: Step) => boolean): Step | undefined {
    let best: Queue | undefined;
    for (const queue of this.#taken.size < this.total ? this.#queues : []) {
      const full = queue.remote
        ? this.#taken.size - this.#localRunning >= this.remote
        : this.#localRunning >= this.local;
      if (queue.heap.length === 0 || full) continue;
      if (queue.scope && (this.#inScope.get(queue.scope) ?? 0) >= (queue.scope.jobs ?? Infinity)) continue;
      if (!best || goesFirst(queue.heap[0], best.heap[0])) best = queue;
    }
    this.heldBack = best !== undefined && !mayStart(best.heap[0]);
    if (this.heldBack) best = undefined;
    // The first job runs on the token that this process was started with.
    const needsToken = best && this.tokens && this.#heldTokens < this.#taken.size;
    this.starved = Boolean(needsToken && !this.tokens!.tryTake());
    if (!best || this.starved) return undefined;
    if (needsToken) this.#heldTokens++;
    const step = best.pop(), free = this.#busy.indexOf(false), slot = free < 0 ? this.#busy.length : free;
    this.ready--;
    this.#taken.set(step, { slot, queue: best });
    this.#count(slot, best, 1);
    return step;
  }

  slotOf(step: Step): number {
    return this.#taken.get(step)?.slot ?? 0;
  }

  release(step: Step): void {
    const held = this.#taken.get(step);
    if (held) this.#count(held.slot, held.queue, -1);
    this.#taken.delete(step);
  }

  returnSpareTokens(): void {
    for (; this.#heldTokens > Math.max(0, this.#taken.size - 1); this.#heldTokens--) this.tokens!.giveBack();
  }

  #count(slot: number, { scope, remote }: Queue, change: number): void {
    this.#busy[slot] = change > 0;
    if (!remote) this.#localRunning += change;
    if (scope) this.#inScope.set(scope, (this.#inScope.get(scope) ?? 0) + change);
  }
}
