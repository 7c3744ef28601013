import { type Calls, O_CLOEXEC } from "./calls.ts";

const EPOLLIN = 1, EPOLL_CTL_ADD = 1;
/** The size of `struct epoll_event` in words, and where its data starts. Only x86-64 packs it. */
const [STRIDE, DATA] = Deno.build.arch === "x86_64" ? [3, 1] : [4, 2];
const MOST_EVENTS = 64;

/** How soon it is noticed that a descriptor is no longer waited for, and how often such a one is still read. */
const INTERVAL_MS = 50;
const BACKGROUND_TURNS = 64;

/** How long this thread waits for one event, and how long it goes on so before timers and signals get their turn. */
const SOON_MS = 2, LONGEST_HOLD_MS = 20;
/** Enough for the end of one job to lead to the start of the next. */
const PROMISE_TURNS = 50;

/** Calls a function whenever a descriptor can be read, and at times when it cannot. Another thread waits for them all. */
export class DescriptorWatch {
  /** While set, this thread waits for a moment itself, which is faster than being woken by the other. */
  expectsSoon = false;
  readonly #handlers = new Map<number, () => void>();
  /** Those that keep this process alive. */
  readonly #awaited = new Set<number>();
  readonly #change = new Int32Array(STRIDE);
  readonly #events = new Int32Array(MOST_EVENTS * STRIDE);
  #epoll = -1;
  #isWatching = false;
  #timer?: number;

  constructor(private readonly calls: Calls) {}

  /** Tells whether the system had room for it. */
  add(descriptor: number, onReadable: () => void): boolean {
    if (this.#epoll < 0) this.#epoll = this.calls.epoll_create1(O_CLOEXEC);
    this.#change[0] = EPOLLIN, this.#change[DATA] = descriptor;
    if (this.calls.epoll_ctl(this.#epoll, EPOLL_CTL_ADD, descriptor, this.#change) < 0) return false;
    this.#handlers.set(descriptor, onReadable);
    this.#awaited.add(descriptor);
    if (!this.#isWatching) this.#watch();
    return true;
  }

  /** It is still watched, but no longer keeps this process alive. */
  unref(descriptor: number): void {
    this.#awaited.delete(descriptor);
  }

  close(descriptor: number): void {
    // The watch ends with the last copy of the descriptor, which a child that is just starting may hold for a moment.
    this.#handlers.delete(descriptor);
    this.#awaited.delete(descriptor);
    this.calls.close(descriptor);
  }

  async #watch(): Promise<void> {
    this.#isWatching = true;
    while (this.#awaited.size > 0) {
      await this.calls.waitInThread(this.#epoll, this.#events, 1, INTERVAL_MS);
      this.#serve(0);
      for (const end = performance.now() + LONGEST_HOLD_MS; performance.now() < end;) {
        for (let turn = 0; turn < PROMISE_TURNS; turn++) await undefined;
        if (!this.expectsSoon || this.#awaited.size === 0 || !this.#serve(SOON_MS)) break;
      }
    }
    this.#isWatching = false;
    if (this.#handlers.size > 0) this.#timer ??= this.#serveInBackground();
  }

  #serveInBackground(): number {
    const timer = Number(setInterval(() => {
      for (let turn = 0; turn < BACKGROUND_TURNS && !this.#isWatching && this.#serve(0); turn++);
    }, INTERVAL_MS));
    Deno.unrefTimer(timer);
    return timer;
  }

  /** Tells whether any descriptor could be read. */
  #serve(timeoutMs: number): boolean {
    const count = this.calls.epoll_wait(this.#epoll, this.#events, MOST_EVENTS, timeoutMs);
    for (let i = 0; i < count; i++) this.#handlers.get(this.#events[i * STRIDE + DATA])?.();
    return count > 0;
  }
}
