// All that differs between a real build and a dry run.
import { type Disk, realDisk } from "../system/fs/disk.ts";
import type { BuildTools } from "./check/build_tools.ts";
import { DryRunCheck } from "./check/dry_run_check.ts";
import type { StepCheck, UpToDateCheck } from "./check/up_to_date.ts";
import { diskRemover, dryRemover, type Remover } from "./clean/remover.ts";
import { DryExecutor } from "./execute/dry_executor.ts";
import { JournalRecorder } from "./execute/journal_recorder.ts";
import { ProcessExecutor } from "./execute/process_executor.ts";
import { dryRecorder, type Recorder } from "./execute/recorder.ts";
import { TracingExecutor } from "./execute/tracing_executor.ts";
import type { Executor } from "./graph/action.ts";
import type { Needs } from "./schedule/needs.ts";
import type { StateFolder } from "./store/state_folder.ts";
import type { Workspace } from "./workspace.ts";

export interface BuildMode {
  readonly executor: Executor;
  readonly recorder: Recorder;
  readonly check: StepCheck;
  /** The most jobs at once; undefined to let the machine decide. */
  readonly jobs: number | undefined;
  /** Whether jobs take time and resources. If not, they go one by one in the order declared, and none is held back. */
  readonly runsJobs: boolean;
}

/** What an engine acts through. Tests replace both parts. */
export interface Machine {
  readonly disk: Disk;
  createExecutor(state: StateFolder): Executor;
}

export const realMachine: Machine = { disk: realDisk, createExecutor: (state) => new ProcessExecutor(state) };

export function removerFor(workspace: Workspace): Remover {
  const { options } = workspace;
  return options.dryRun ? dryRemover(options.root) : diskRemover(workspace.disk, (path) => workspace.onRemoved(path));
}

export function buildModeFor(
  workspace: Workspace,
  machine: Machine,
  { tools, check, needs }: { tools: BuildTools; check: UpToDateCheck; needs: Needs },
): BuildMode {
  if (workspace.options.dryRun) {
    const dryCheck = new DryRunCheck(workspace, check, needs);
    return {
      executor: new DryExecutor(),
      recorder: dryRecorder(workspace, removerFor(workspace)),
      check: dryCheck,
      jobs: 1,
      runsJobs: false,
    };
  }
  const { state, options } = workspace;
  const executor = new TracingExecutor(machine.createExecutor(state), state, options.root);
  return {
    executor,
    recorder: new JournalRecorder(workspace, tools, check, removerFor(workspace)),
    check: {
      verdictOn: (step) => check.verdictOn(step),
      // Asked before the step's old outputs are removed.
      whyCannotRun: (step) =>
        check.whyCannotRun(step) ??
          (step.traits.tracesInputs && (step.template || step.function) ? executor.whyCannotTrace() : undefined),
    },
    jobs: options.jobs,
    runsJobs: true,
  };
}
