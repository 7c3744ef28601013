import { StepState } from "../../engine/graph/step_states.ts";
import type { CallSite } from "../../system/call_site.ts";
import { RsconsError } from "../../system/errors.ts";
import type { Params } from "../types.ts";
import { blame, dependenciesOf, taskCycleError, withDependencies } from "./dependencies.ts";
import { handleOf } from "./handle.ts";
import type { TaskHost } from "./host.ts";
import { INSTALL_FOLDERS, installFolder } from "./install_folders.ts";
import { acceptedBy, checkSupplied, defaultsOf, givenTo } from "./params.ts";
import { type Handed, TaskRun } from "./run.ts";
import type { TaskDeclaration } from "./table.ts";

/** How often a task may stand in its own chain of `needs`, each time with other values. */
const RECURSION_LIMIT = 1000;

interface Context {
  getStore(): TaskRun | undefined;
  run<T>(run: TaskRun, body: () => T): T;
}

/** Tells a needed task's code from its caller's, which runs on if it has not awaited. */
let context: Context | undefined;

/** Thrown to have the script loaded again, as when a task that needs a configured project follows `distclean`. */
export class StaleScript extends Error {}

/** Runs tasks, each once. */
export class TaskRunner {
  readonly #outcomes = new Map<string, Promise<void>>();
  readonly #active: TaskRun[] = [];
  /** The indexes of the steps that each action has registered. */
  readonly #registered: { task: TaskDeclaration; first: number; end: number }[] = [];

  /** `finished` holds the keys of the runs that have succeeded, also in an earlier load of the script. */
  constructor(private readonly project: TaskHost, readonly finished: Set<string>) {}

  /** The run that the code now running belongs to. */
  get current(): TaskRun | undefined {
    const needed = context?.getStore();
    return needed && this.#active.includes(needed) ? needed : this.#active.findLast((run) => !run.needed);
  }

  runOf(task: TaskDeclaration): TaskRun | undefined {
    return this.#active.findLast((run) => run.task === task);
  }

  /** The values that are not defaults. */
  #suppliedTo(task: TaskDeclaration, handedDown?: Params): Params {
    const { configuration, requested } = this.project;
    const remembered = task.name === "configure" ? acceptedBy(task, configuration.store.data.params) : {};
    return { ...remembered, ...handedDown, ...acceptedBy(task, givenTo(task, requested)) };
  }

  checkValues(task: TaskDeclaration, handedDown?: Params): void {
    checkSupplied(task, this.#suppliedTo(task, handedDown));
  }

  valuesOf(task: TaskDeclaration, handedDown?: Params): Params {
    const values = { ...defaultsOf(task), ...this.#suppliedTo(task, handedDown) };
    for (const folder of INSTALL_FOLDERS) {
      if (task.addedParams.has(folder.name)) values[folder.name] = installFolder(folder, values);
    }
    return Object.freeze(values);
  }

  prepare(task: TaskDeclaration, parent?: TaskRun, handed?: Handed): TaskRun {
    const args = handed?.args ?? this.project.invocation.args;
    return new TaskRun(task, this.valuesOf(task, handed?.params), args, parent, handed);
  }

  runRequested(task: TaskDeclaration): Promise<void> {
    return this.#runOnce(this.prepare(task));
  }

  async runNeeded(tasks: TaskDeclaration[], caller: TaskRun, handed: Handed, site: CallSite): Promise<void> {
    context ??= new (await import("node:async_hooks")).AsyncLocalStorage() as Context;
    for (const task of tasks) await this.#runOnce(this.prepare(task, caller, handed), site);
  }

  #refuseCycle(run: TaskRun, site?: CallSite): void {
    const { chain } = run;
    const repeats = chain.filter(({ task }) => task === run.task);
    if (repeats.length === 1) return;
    const loop = chain.slice(0, chain.indexOf(repeats[1]) + 1);
    const mayEnd = loop.slice(0, -1).some(({ handed }) => handed?.overridden) && repeats.length <= RECURSION_LIMIT;
    if (mayEnd && !repeats.slice(1).some(({ key }) => key === run.key)) return;
    throw blame(taskCycleError(loop.reverse().map(({ task }) => task)), site, this.project);
  }

  async #runOnce(run: TaskRun, site?: CallSite): Promise<void> {
    if (this.finished.has(run.key)) return this.#buildAgain(run);
    if (run.needed || this.#outcomes.has(run.key)) this.#refuseCycle(run, site);
    if (!this.#outcomes.has(run.key)) {
      this.#outcomes.set(run.key, run.needed ? context!.run(run, () => this.#run(run)) : this.#run(run));
    }
    await this.#outcomes.get(run.key);
  }

  /** A task's actions run once, but if it is wanted again after `clean`, what it built is built again. */
  async #buildAgain(run: TaskRun): Promise<void> {
    const { project } = this, { steps, states } = project.engine.graph;
    if (!project.cleaned || project.discarded || !this.#builds(run)) return;
    const tasks = withDependencies(run.task, project);
    let since = run.task.autoconf ? 0 : steps.length;
    for (const { first, end } of this.#registered.filter(({ task }) => tasks.includes(task))) {
      since = Math.min(since, first);
      for (const step of steps.slice(first, end)) {
        if (step.registeredLate || step.onRequest) continue;
        if (states.of(step) === StepState.Dormant) states.set(step, StepState.Registered);
      }
    }
    await project.build(since);
  }

  #builds(run: TaskRun): boolean {
    return !run.passive && run.task.name !== "configure";
  }

  #refuseIfStale(run: TaskRun): void {
    if (!this.project.discarded) return;
    if (!run.needed) throw new StaleScript();
    throw new RsconsError(`Task '${run.task.name}' cannot be needed after distclean. List both in \`depends\`.`);
  }

  async #run(run: TaskRun): Promise<void> {
    const { project } = this, { task } = run;
    // A long chain of dependencies must not be a deep stack.
    await undefined;
    if (run.needed) this.checkValues(task, run.handed?.params);
    if (task.name === "configure") {
      this.#refuseIfStale(run);
      const first = project.engine.graph.steps.length;
      project.configuration.ensure({ wanted: true });
      if (!run.passive) await project.build(first);
      return;
    }
    const needsProject = task.autoconf && this.#builds(run);
    if (needsProject) {
      this.#refuseIfStale(run);
      project.configuration.ensure();
      // Configure may depend on this very task.
      if (this.finished.has(run.key)) return;
    }
    for (const dependency of dependenciesOf(task, project)) {
      await this.#runOnce(this.prepare(dependency.task, run), dependency.site);
    }
    if (needsProject) {
      this.#refuseIfStale(run);
      if (!task.buildsItself) await project.build(0);
    }
    await this.#runActions(run);
    this.finished.add(run.key);
  }

  async #runActions(run: TaskRun): Promise<void> {
    const { project } = this;
    const handle = handleOf(run.task, project, run);
    this.#active.push(run);
    try {
      for (const { action } of run.task.actions) {
        const first = run.firstStep = project.engine.graph.steps.length;
        await run.needs.around(() => action(handle, run.params));
        await project.buildsEnded();
        if (this.#builds(run)) await project.build(first);
        this.#registered.push({ task: run.task, first, end: project.engine.graph.steps.length });
      }
    } finally {
      run.firstStep = undefined;
      this.#active.splice(this.#active.indexOf(run), 1);
    }
  }
}
