import type { TokenSource } from "./jobserver.ts";

const TOKEN_POLL_MS = 5;

/** One job limit for the steps of a build and for the commands that a script runs beside them. */
export class SharedSlots {
  /** How many slots the script's commands hold. */
  commands = 0;
  /** Tells the build under way that a command has given its slot back. */
  onCommandEnded?: () => void;
  #steps = 0;
  readonly #waiting: (() => void)[] = [];
  #tokens?: TokenSource;
  #heldTokens = 0;
  #poll?: ReturnType<typeof setTimeout>;

  /** `jobs` is what the user asked for. */
  constructor(private readonly jobs: number | undefined) {}

  /** A build says how many slots its steps hold. A command that waits gets a freed one first. */
  setSteps(count: number): void {
    this.#steps = count;
    if (this.#waiting.length > 0) this.#admit();
  }

  /** Runs `command` in a slot, once one is free. */
  async run<T>(command: () => Promise<T>): Promise<T> {
    if (!this.#tokens && Deno.env.get("MAKEFLAGS")?.includes("--jobserver")) {
      const tokens = await (await import("./jobserver.ts")).openJobserver();
      if (this.#tokens) tokens?.close();
      else this.#tokens = tokens;
    }
    await new Promise<void>((start) => {
      this.#waiting.push(start);
      this.#admit();
    });
    try {
      return await command();
    } finally {
      this.commands--;
      this.#admit();
      this.onCommandEnded?.();
    }
  }

  #admit(): void {
    const total = this.jobs ?? (this.#tokens ? Infinity : navigator.hardwareConcurrency);
    clearTimeout(this.#poll);
    while (this.#waiting.length > 0 && this.commands + this.#steps < total) {
      if (!this.#takeToken()) return void (this.#poll = setTimeout(() => this.#admit(), TOKEN_POLL_MS));
      this.commands++;
      this.#waiting.shift()!();
    }
    for (; this.#heldTokens > Math.max(0, this.commands - Number(this.#steps === 0)); this.#heldTokens--) {
      this.#tokens!.giveBack();
    }
    if (this.commands > 0 || this.#waiting.length > 0) return;
    this.#tokens?.close();
    this.#tokens = undefined;
  }

  /** The token that this process was started with serves one command, unless a step has it. */
  #takeToken(): boolean {
    if (!this.#tokens || this.#heldTokens + Number(this.#steps === 0) > this.commands) return true;
    if (!this.#tokens.tryTake()) return false;
    this.#heldTokens++;
    return true;
  }
}
