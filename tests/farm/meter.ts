import { quoteWord } from "../../lib/system/process/shell_words.ts";
import { type Project, type Running, waitUntil } from "../support/mod.ts";

/**
 * Counts the jobs that run at once. A job is `meter.program LABEL [COMMAND...]`: it notes its start, waits until the
 * test calls `release`, runs the command, and notes its end. Any user may run it, as distccd does under root.
 */
export class Meter {
  readonly program: string;
  readonly #log: string;
  readonly #gate: string;

  constructor(private readonly p: Project, name = "meter") {
    const folder = `${p.outside}/${name}`;
    this.program = `${folder}/job`;
    this.#log = `${folder}/log`;
    this.#gate = `${folder}/released`;
    const log = quoteWord(this.#log);
    p.write({
      [this.#log]: "",
      [this.program]: `#!/bin/sh
        label=$1; shift
        echo "+$label" >> ${log}
        until [ -e ${quoteWord(this.#gate)} ] || [ ! -e ${log} ]; do sleep 0.05; done
        "$@"; status=$?
        echo "-$label" >> ${log}
        exit $status\n`,
    });
    for (const path of [p.outside, folder, this.program]) Deno.chmodSync(path, 0o755);
    Deno.chmodSync(this.#log, 0o666);
  }

  /** The labels of the jobs that have started. */
  get started(): string[] {
    return this.#events().filter((event) => event[0] === "+").map((event) => event.slice(1));
  }

  /** The most jobs that ran at once. */
  get peak(): number {
    let running = 0;
    return Math.max(0, ...this.#events().map((event) => running += event[0] === "+" ? 1 : -1));
  }

  /** Waits until `build` has started `count` jobs. */
  async reach(count: number, build: Running): Promise<void> {
    await waitUntil(() => this.started.length >= count || build.ended, `${count} jobs at once`);
    if (this.started.length < count) throw new Error(`The build ended early:\n${build.stdout}${build.stderr}`);
  }

  release(): void {
    this.p.write({ [this.#gate]: "" });
  }

  #events(): string[] {
    return this.p.read(this.#log).split("\n").filter(Boolean);
  }
}
