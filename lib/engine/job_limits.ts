import { warn } from "../system/output.ts";
import { descriptorLimit } from "../system/process_tree.ts";
import { distributes, launcherWords, remoteJobs } from "./launcher.ts";
import type { Slots } from "./slots.ts";
import { NONE, type Step } from "./step.ts";
import type { EngineOptions } from "./workspace.ts";

/** Two pipes and the process itself. */
const DESCRIPTORS_A_JOB = 3, RESERVED_DESCRIPTORS = 64;

/** Each step's launcher, and from those and the options, how many jobs may run. */
export class JobLimits {
  readonly #launchers = new Map<string, readonly string[]>();

  constructor(private readonly options: EngineOptions) {}

  /** Throws if the launcher is missing. */
  launcherFor(step: Step): readonly string[] {
    if (!step.compiles || step.links || typeof step.template?.body !== "object") return NONE;
    const value = this.options.launcher ?? step.template.options.launcher;
    if (!value?.length) return NONE;
    const name = String(value);
    if (!this.#launchers.has(name)) this.#launchers.set(name, launcherWords(value));
    return this.#launchers.get(name)!;
  }

  async apply(slots: Slots, ready: number): Promise<void> {
    const { jobs, dryRun } = this.options, cpus = navigator.hardwareConcurrency;
    if (dryRun) return;
    const launchers = [...this.#launchers.values()];
    const remote = Math.max(0, ...launchers.map((launcher) => remoteJobs(launcher) ?? 0));
    if (remote > 0 || launchers.some(distributes)) slots.local = cpus;
    if (Deno.env.get("MAKEFLAGS")?.includes("--jobserver")) {
      slots.tokens = await (await import("./jobserver.ts")).openJobserver();
    }
    slots.total = jobs ?? (slots.tokens ? Infinity : remote ? Math.max(remote, cpus) : cpus);
    if (jobs === undefined && remote > 0) slots.remote = remote;
    if (slots.total <= 16) return;
    const most = Math.max(1, Math.floor((descriptorLimit() - RESERVED_DESCRIPTORS) / DESCRIPTORS_A_JOB));
    if (slots.total > most && slots.total !== Infinity && ready > most) {
      warn(`running ${most} jobs at once, not ${slots.total}: raise the limit on open files with ulimit -n.`);
    }
    slots.total = Math.min(slots.total, most);
  }
}
