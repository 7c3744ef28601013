import type { Session } from "../../configure/session.ts";
import type { StoredConfiguration } from "../../configure/stored.ts";
import type { Engine } from "../../engine/engine.ts";
import type { Step } from "../../engine/graph/step.ts";
import type { CallSite } from "../../system/call_site.ts";
import type { Releasable } from "../../system/releasable.ts";
import type { Invocation, RequestedTask } from "../invocation.ts";
import type { Params } from "../types.ts";
import type { AwaitedWork } from "./awaited_work.ts";
import type { DeclaredTasks } from "./dependencies.ts";
import type { Handed, TaskRun } from "./run.ts";
import type { TaskDeclaration } from "./table.ts";

export interface BuildOptions {
  /** Only these steps are built, with what they need. It is for a task that builds by itself. */
  chosen?: readonly Step[];
}

/** What tasks need of the project around them. */
export interface TaskHost extends DeclaredTasks {
  readonly engine: Engine;
  readonly invocation: Invocation;
  readonly requested: readonly RequestedTask[];
  /** How a task's handle keeps hold of the project, since a script's exports may keep the handle for ever. */
  readonly reference: Releasable<TaskHost>;
  readonly configuration: {
    readonly store: StoredConfiguration;
    /** There while configure's actions run. */
    readonly session?: Session;
    ensure(options?: { wanted: boolean }): boolean;
  };
  readonly runner: {
    /** The keys of the runs that have succeeded, also in an earlier load of the script. */
    readonly finished: Set<string>;
    /** The run that the code now running belongs to. */
    readonly current: TaskRun | undefined;
    runOf(task: TaskDeclaration): TaskRun | undefined;
    valuesOf(task: TaskDeclaration): Params;
    /** Refuses values that the task's `required` and `choices` rule out. */
    checkValues(task: TaskDeclaration): void;
    prepare(task: TaskDeclaration): TaskRun;
    runNeeded(
      tasks: TaskDeclaration[],
      caller: TaskRun,
      handed: Handed,
      site: CallSite,
      parallel: boolean,
    ): Promise<void>;
  };
  /** `clean` has run. */
  readonly cleaned: boolean;
  /** `distclean` has run, so that the environments no longer match the configuration. */
  readonly discarded: boolean;
  /** The builds, which take turns. */
  readonly builds: AwaitedWork;
  /** Builds the steps from this index on, after any build that is under way. */
  build(since: number, options?: BuildOptions, run?: TaskRun): Promise<void>;
  /** The same, for a caller whose turn it is in `builds`. */
  buildNow(since: number, options: BuildOptions): Promise<void>;
  /** Waits for the builds that the script has not awaited, and throws if one has failed. */
  buildsEnded(): Promise<void>;
  /** Remembers a signal's error, so that the run stops even if the script catches it. */
  noting(error: unknown): unknown;
  refuseIfInterrupted(): void;
}
