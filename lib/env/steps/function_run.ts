import { shellCommand } from "../../engine/graph/command.ts";
import type { JobControl, Step as Node } from "../../engine/graph/step.ts";
import { expectOptions, isRecord, NAME, wrongArgument } from "../../system/expect.ts";
import { workingFolder } from "../../system/fs/paths.ts";
import { isWords } from "../arguments.ts";
import { type EnvScope, TARGET_FILE } from "../scope.ts";
import type { OneOrMany } from "../types.ts";

/** One call of a builder's `run`. A command whose `await` was forgotten still belongs to it. */
export class FunctionRun {
  readonly #unfinished = new Set<Promise<void>>();

  constructor(readonly job: JobControl) {}

  async perform(run: () => unknown): Promise<unknown> {
    try {
      const result = await run();
      while (this.#unfinished.size > 0) await Promise.all(this.#unfinished);
      return result;
    } finally {
      await Promise.allSettled(this.#unfinished);
    }
  }

  exec(scope: EnvScope, command: OneOrMany<string>, options: { stdout?: string }): Promise<void> {
    if (!isWords(command) || command.length === 0) throw wrongArgument("exec", "a command", command);
    expectOptions("exec", options, { stdout: NAME });
    const stdout = options.stdout && scope.engine.files.names[scope.fileAt(options.stdout, workingFolder())];
    const given = typeof command === "string" ? shellCommand(command) : { words: [...command] };
    return this.#track(this.job.exec({ ...given, stdout }));
  }

  waitFor(steps: readonly unknown[]): Promise<void> {
    const nodes = steps.flat().map((step) => {
      if (!isRecord(step) || !(TARGET_FILE in step)) throw wrongArgument("waitFor", "steps", step);
      return step.node as Node;
    });
    return this.#track(this.job.waitFor(nodes));
  }

  #track(work: Promise<void>): Promise<void> {
    const tracked = work.finally(() => this.#unfinished.delete(tracked));
    this.#unfinished.add(tracked);
    return tracked;
  }
}
