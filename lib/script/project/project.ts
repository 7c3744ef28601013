import { BUILT_IN_LANGUAGES } from "../../builders/compile/languages.ts";
import { BUILT_IN_BUILDERS } from "../../builders/mod.ts";
import { Engine } from "../../engine/engine.ts";
import type { Step } from "../../engine/graph/step.ts";
import { StepState } from "../../engine/graph/step_states.ts";
import type { Builder, Environment, Language, Setup } from "../../env/types.ts";
import { Interrupted, RsconsError } from "../../system/errors.ts";
import { callSynchronously } from "../../system/expect.ts";
import { projectPath } from "../../system/fs/paths.ts";
import { Releasable } from "../../system/releasable.ts";
import type { Invocation, RequestedTask } from "../invocation.ts";
import { AwaitedWork } from "../tasks/awaited_work.ts";
import type { BuildOptions } from "../tasks/host.ts";
import { INSTALL_FOLDERS, installFolder } from "../tasks/install_folders.ts";
import type { TaskRun } from "../tasks/run.ts";
import { TaskRunner } from "../tasks/runner.ts";
import { TaskTable } from "../tasks/table.ts";
import { TaskRequest } from "../tasks/task_request.ts";
import type { ParamValue } from "../types.ts";
import { Configuration, type ConfigurationHost } from "./configuration.ts";
import { defaultBuilders } from "./defaults.ts";
import { VariantTable } from "./variant_table.ts";

const FOLDERS_BY_NAME = new Map(INSTALL_FOLDERS.map((folder) => [folder.name as string, folder]));

/** All the state of one load of a script. */
export class Project implements ConfigurationHost {
  readonly root: string;
  readonly engine: Engine;
  readonly reference: Releasable<Project> = new Releasable(this, "This belongs to a run of a script that is over.");
  readonly languages: Language[] = [...BUILT_IN_LANGUAGES];
  readonly tasks: TaskTable = new TaskTable();
  readonly runner: TaskRunner;
  readonly variants: VariantTable;
  readonly configuration: Configuration;
  readonly environments: Map<string, Environment> = new Map();
  /** The environments whose bodies are running. */
  readonly openEnvironments: unknown[] = [];
  readonly builds: AwaitedWork = new AwaitedWork();
  readonly request: TaskRequest;
  /** The script's top level has run to its end. */
  loaded = false;
  /** Where `cd` has led, if that folder is missing because a replay or a dry run makes none. */
  missingFolder?: string;
  /** `clean` has run. */
  cleaned = false;
  /** `distclean` has run, so that the environments no longer match the configuration. */
  discarded = false;
  /** A `build()` was passed over, since nothing that is asked for builds. */
  skippedBuild = false;
  #interruption?: Interrupted;

  constructor(
    readonly invocation: Invocation,
    script: string,
    words: readonly RequestedTask[],
    finished: Set<string>,
    readonly capture: (command: string) => string,
  ) {
    this.root = invocation.engine.root;
    this.engine = new Engine(invocation.engine);
    if (typeof invocation.script !== "function") this.engine.script = projectPath(script, this.root);
    this.request = new TaskRequest(words, (name) => this.tasks.all.get(name)?.params);
    this.runner = new TaskRunner(this, finished);
    const configuration = this.configuration = new Configuration(this, script);
    const remembered = (): string | undefined => configuration.explicit ? undefined : configuration.store.data.variants;
    this.variants = new VariantTable(invocation.variants, remembered);
  }

  get requested(): readonly RequestedTask[] {
    return this.request.tasks;
  }

  /** Nothing that is asked for configures or builds. */
  get passive(): boolean {
    return this.invocation.mode === "list" || this.request.passive;
  }

  /** Whether any task that is asked for builds the top-level steps. */
  get buildsAtAll(): boolean {
    return this.invocation.mode !== "list" && this.request.builds;
  }

  /** Whether a `build()` in the code now running builds anything. */
  get mayBuild(): boolean {
    const run = this.runner.current;
    return run ? !run.passive : this.buildsAtAll;
  }

  /** Whether the code now running is part of a build, as a hook or a builder is, and no task that runs beside one. */
  get insideBuild(): boolean {
    return this.engine.building && !this.runner.current?.parallel;
  }

  /** The steps that the running action has registered, and that are not built. */
  unbuiltBy(run: TaskRun): Step[] {
    const since = run.firstStep ?? Infinity, { states } = this.engine;
    if (!run.parallel) return this.engine.unbuilt(since);
    return this.runner.parallel!.builds.stepsOf(run, since).filter((step) => states.of(step) === StepState.Registered);
  }

  build(since: number, options: BuildOptions = {}, run: TaskRun | undefined = this.runner.current): Promise<void> {
    const shared = run?.parallel ? this.runner.parallel?.builds : undefined;
    if (shared) return run!.builds.start(() => shared.build(run!, since, options));
    return this.builds.start(() => this.buildNow(since, options));
  }

  async buildNow(since: number, { chosen }: BuildOptions): Promise<void> {
    const { engine } = this, outer = engine.chosen;
    this.refuseIfInterrupted();
    if (since >= engine.graph.steps.length) return;
    if (this.discarded) throw new RsconsError("Nothing can be built after distclean in the same task.");
    engine.chosen = chosen ?? outer;
    try {
      await engine.build(since);
    } catch (error) {
      throw this.noting(error);
    } finally {
      engine.chosen = outer;
    }
  }

  noting(error: unknown): unknown {
    if (error instanceof Interrupted) this.#interruption = error;
    return error;
  }

  refuseIfInterrupted(): void {
    if (this.#interruption) throw this.#interruption;
  }

  buildsEnded(): Promise<void> {
    const run = this.runner.current;
    return (run?.parallel ? run : this).builds.around(() => this.refuseIfInterrupted());
  }

  builders(): readonly Builder[] {
    return [...BUILT_IN_BUILDERS, ...defaultBuilders];
  }

  admit(name: string | undefined): string | undefined {
    const qualified = this.variants.qualify(name);
    if (this.configuration.ensure()) return qualified;
    throw new RsconsError(
      "The project must be configured before an environment is created, and autoconf is off. Run `rscons configure`.",
    );
  }

  get activeVariants(): string | undefined {
    return this.variants.active?.map(({ name }) => name).join(",");
  }

  variable(name: string): ParamValue | undefined {
    if (name === "prefix") name = "configure:prefix";
    const folder = FOLDERS_BY_NAME.get(name);
    if (folder) {
      const configure = this.tasks.all.get("configure")!, values = this.runner.valuesOf(configure);
      return configure.addedParams.has(name) ? values[name] : installFolder(folder, values);
    }
    if (!name.includes(":")) return undefined;
    const colon = name.lastIndexOf(":"), task = this.tasks.all.get(name.slice(0, colon));
    if (!task) return undefined;
    const values = this.runner.runOf(task)?.params ?? this.runner.valuesOf(task), param = name.slice(colon + 1);
    return Object.hasOwn(values, param) ? values[param] : undefined;
  }

  /** A script's own `--strip` is for the script to act on. */
  get stripsInstalled(): boolean {
    return this.tasks.all.get("install")!.addedParams.has("strip") && this.variable("install:strip") === true;
  }

  created(env: Environment, setup?: Setup): void {
    if (env.name !== undefined) this.environments.set(env.name, env);
    if (this.variants.active) this.engine.variants.set(env, this.variants.active.map(({ name }) => name).join());
    if (!setup) return;
    this.openEnvironments.push(env);
    try {
      callSynchronously("The body of an environment", () => setup(env));
    } finally {
      this.openEnvironments.pop();
    }
  }
}
