import { RsconsError } from "../../lib/system/errors.ts";
import { sleep } from "../../lib/system/sleep.ts";
import type { Contender } from "./contender.ts";

/** /proc counts in hundredths of a second on every Linux. */
const MS_PER_TICK = 10;

/** A contender running in the background, and what it uses apart from its children, which GNU time would include. */
export class Observed implements AsyncDisposable {
  cpuMs = 0;
  peakMb = 0;
  ended = false;
  #child: Deno.ChildProcess;
  #output: Promise<Deno.CommandOutput>;

  constructor(private readonly contender: Contender, moreEnv: Record<string, string>) {
    const [program, ...args] = contender.command, env = { ...contender.env, ...moreEnv };
    const options = { args, env, cwd: contender.tree.dir, stdin: "null", stdout: "piped", stderr: "piped" } as const;
    this.#child = new Deno.Command(program, options).spawn();
    this.#output = this.#child.output().finally(() => this.ended = true);
  }

  /** Keeps `cpuMs` and `peakMb` current until `condition` holds. It is an error if the process ends first. */
  async until(condition: () => boolean, limitMs: number): Promise<void> {
    const { name, tree } = this.contender;
    for (const deadline = performance.now() + limitMs; !condition() && !this.ended; await sleep(50)) {
      if (performance.now() > deadline) throw new RsconsError(`${name} is stuck in ${tree.dir}.`);
      this.#readUsage();
    }
    if (!this.ended) return;
    const { success, stderr } = await this.#output;
    if (success && condition()) return;
    throw new RsconsError(`${name} failed in ${tree.dir}:\n${new TextDecoder().decode(stderr).slice(-2000)}`);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (!this.ended) this.#child.kill();
    await this.#output;
  }

  #readUsage(): void {
    const read = (file: string) => Deno.readTextFileSync(`/proc/${this.#child.pid}/${file}`);
    try {
      const [user, system] = read("stat").split(") ").at(-1)!.split(" ").slice(11);
      this.cpuMs = (Number(user) + Number(system)) * MS_PER_TICK;
      this.peakMb = Number(/^VmHWM:\s*(\d+)/m.exec(read("status"))![1]) * 1024 / 1e6;
    } catch { /* It has just ended, and the last reading stands. */ }
  }
}
