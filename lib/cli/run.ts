import { execute } from "./execute.ts";
import { nestedRunError } from "./invoke.ts";
import type { RunResult } from "./outcome.ts";

export type { RunResult };

/** The options of `run`. */
export interface RunOptions {
  /** As on the command line. */
  args?: readonly string[];
  /** The project's directory; by default the working directory. */
  cwd?: string;
}

/** Follows one run through all that it awaits, which tells a call from inside it from one that only overlaps it. */
interface RunContext {
  getStore(): { active: boolean } | undefined;
  run<T>(store: { active: boolean }, body: () => T): T;
}

let context: RunContext | undefined;
let lastTurn: Promise<unknown> = Promise.resolve();

async function takeTurn(script: string | (() => unknown), { args = [], cwd }: RunOptions): Promise<RunResult> {
  context ??= new (await import("node:async_hooks")).AsyncLocalStorage<{ active: boolean }>();
  const turn = { active: true };
  const folder = Deno.cwd();
  try {
    return await context.run(turn, () => execute([...cwd ? ["-C", cwd] : [], ...args], script));
  } finally {
    turn.active = false;
    Deno.chdir(folder);
  }
}

/**
 * Runs a script file, whose path is relative to `cwd`, or a function that stands for one. It prints what the command
 * line would, never exits the process, and leaves it as it was found. Calls that overlap take turns.
 */
export function run(script: string | (() => unknown), options: RunOptions = {}): Promise<RunResult> {
  if (context?.getStore()?.active) throw nestedRunError();
  const result = lastTurn.then(() => takeTurn(script, options));
  lastTurn = result.catch(() => {});
  return result;
}
