import { StepState } from "../../engine/graph/step_states.ts";
import type { CallSite } from "../../system/call_site.ts";
import { RsconsError } from "../../system/errors.ts";
import type { Params } from "../types.ts";
import { blame, dependenciesOf, taskCycleError, withDependencies } from "./dependencies.ts";
import { handleOf } from "./handle.ts";
import type { TaskHost } from "./host.ts";
import { INSTALL_FOLDERS, installFolder } from "./install_folders.ts";
import { ParallelTasks } from "./parallel/parallel_tasks.ts";
import { NotBegun, TaskGroup } from "./parallel/task_group.ts";
import { acceptedBy, checkSupplied, defaultsOf, givenTo } from "./params.ts";
import { type Handed, PASSIVE_TASKS, TaskRun } from "./run.ts";
import { TaskSkipping } from "./skipping/task_skipping.ts";
import { commandsOf } from "./started_commands.ts";
import type { TaskDeclaration } from "./table.ts";
import { inContextOf, prepareTaskContext, runInContext } from "./task_context.ts";

/** How often a task may stand in its own chain of `needs`, each time with other values. */
const RECURSION_LIMIT = 1000;

/** A task that another is about to wait for. */
interface Wanted {
  task: TaskDeclaration;
  site?: CallSite;
}

/** Thrown to have the script loaded again, as when a task that needs a configured project follows `distclean`. */
export class StaleScript extends Error {}

/** Runs tasks, each once. */
export class TaskRunner {
  /** There while tasks run side by side. */
  parallel?: ParallelTasks;
  readonly #skipping: TaskSkipping;
  readonly #begun = new Map<string, { run: TaskRun; outcome: Promise<void> }>();
  readonly #active: TaskRun[] = [];
  /** The indexes of the steps that each action has registered. */
  readonly #registered: { task: TaskDeclaration; first: number; end: number }[] = [];

  /** `finished` holds the keys of the runs that have succeeded, also in an earlier load of the script. */
  constructor(private readonly project: TaskHost, readonly finished: Set<string>) {
    this.#skipping = new TaskSkipping(project);
  }

  get current(): TaskRun | undefined {
    const run = runInContext();
    return run && this.#active.includes(run) ? run : this.#active.findLast((run) => !run.needed && !run.parallel);
  }

  runOf(task: TaskDeclaration): TaskRun | undefined {
    const own = this.parallel && this.current?.chain.find((run) => run.task === task && this.#active.includes(run));
    return own ?? this.#active.findLast((run) => run.task === task);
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

  prepare(task: TaskDeclaration, parent?: TaskRun, handed?: Handed, group?: TaskGroup): TaskRun {
    const args = handed?.args ?? this.project.invocation.args;
    return new TaskRun(task, this.valuesOf(task, handed?.params), args, parent, handed, group);
  }

  runRequested(task: TaskDeclaration): Promise<void> {
    return this.#runOnce(this.prepare(task));
  }

  async runNeeded(
    tasks: TaskDeclaration[],
    caller: TaskRun,
    handed: Handed,
    site: CallSite,
    parallel: boolean,
  ): Promise<void> {
    await prepareTaskContext();
    const runAll = (): Promise<void> => this.#runAll(tasks.map((task) => ({ task, site })), caller, parallel, handed);
    await (caller.parallel ? this.parallel!.outOfSlot(caller, runAll) : runAll());
  }

  /** A task that has begun runs to its end, so another's failure stops only `depends`, and no `needs`. */
  async #runAll(wanted: readonly Wanted[], parent: TaskRun, parallel: boolean, handed?: Handed): Promise<void> {
    const { project } = this, outerGroup = handed ? undefined : parent.group;
    if (!parallel || wanted.length < 2) {
      for (const { task, site } of wanted) await this.#runOnce(this.prepare(task, parent, handed, outerGroup), site);
      return;
    }
    await prepareTaskContext();
    const { formatWithOptions } = await import("node:util"), isOutermost = !this.parallel;
    const shared = this.parallel ??= new ParallelTasks(project, formatWithOptions);
    const group = new TaskGroup(project.engine.options.keepGoing, outerGroup);
    try {
      await shared.runAll(
        group,
        wanted.map(({ task, site }) => () => this.#runOnce(this.prepare(task, parent, handed, group), site)),
        handed !== undefined || parent.needed,
      );
    } finally {
      if (isOutermost) {
        this.parallel = undefined;
        shared.close();
      }
    }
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
    if (run.needed || this.#begun.has(run.key)) this.#refuseCycle(run, site);
    if (run.parallel && PASSIVE_TASKS.includes(run.task.name)) {
      const message = `Task '${run.task.name}' removes files, so it cannot run beside other tasks. Run it before them.`;
      throw blame(new RsconsError(message), site, this.project);
    }
    const { parent } = run, begun = this.#begun.get(run.key) ?? this.#begin(run);
    // Tasks that run side by side may wait for each other, though neither stands in the other's chain.
    const loop = parent && begun.run.wayTo(parent);
    if (loop) throw blame(taskCycleError([...loop, run].map(({ task }) => task)), site, this.project);
    parent?.waitsFor.add(begun.run);
    try {
      await begun.outcome;
    } catch (error) {
      if (!(error instanceof NotBegun)) throw error;
      if (this.#begun.get(run.key) === begun) this.#begun.delete(run.key);
      if (begun.run === run || run.group?.stopped) throw error;
      await this.#runOnce(run, site);
    } finally {
      parent?.waitsFor.delete(begun.run);
    }
  }

  #begin(run: TaskRun): { run: TaskRun; outcome: Promise<void> } {
    const outcome = run.needed || run.parallel ? inContextOf(run, () => this.#run(run)) : this.#run(run);
    return this.#begun.set(run.key, { run, outcome }).get(run.key)!;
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
    await project.build(since, {}, run);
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
      if (!run.passive) await project.build(first, {}, run);
      return;
    }
    const needsProject = task.autoconf && this.#builds(run);
    if (needsProject) {
      this.#refuseIfStale(run);
      project.configuration.ensure();
      // Configure may depend on this very task.
      if (this.finished.has(run.key)) return;
    }
    await this.#runAll(dependenciesOf(task, project), run, task.parallel);
    if (needsProject) this.#refuseIfStale(run);
    const ownPart = async (): Promise<void> => {
      if (needsProject && !task.buildsItself) await project.build(0, {}, run);
      if (task.inputs.length === 0) await this.#runActions(run);
      else await this.#skipping.runUnlessUnchanged(run, () => this.#runActions(run));
    };
    await (run.parallel ? this.parallel!.inSlot(run, ownPart) : ownPart());
    this.finished.add(run.key);
  }

  async #runActions(run: TaskRun): Promise<void> {
    const { project } = this;
    const handle = handleOf(run.task, project, run);
    this.#active.push(run);
    try {
      for (const { action } of run.task.actions) {
        const first = run.firstStep = project.engine.graph.steps.length;
        await commandsOf(run).around(() => run.needs.around(() => action(handle, run.params)));
        await project.buildsEnded();
        if (this.#builds(run)) await project.build(first, {}, run);
        this.#registered.push({ task: run.task, first, end: project.engine.graph.steps.length });
      }
    } finally {
      run.firstStep = undefined;
      this.#active.splice(this.#active.indexOf(run), 1);
    }
  }
}
