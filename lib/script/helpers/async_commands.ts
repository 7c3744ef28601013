// The commands of `shAsync`, which run beside each other and beside builds.
import { Interrupted, ReportedError } from "../../system/errors.ts";
import { absolutePath, workingFolder } from "../../system/fs/paths.ts";
import { stderr, stdout } from "../../system/output.ts";
import { platform } from "../../system/platform.ts";
import { type Child, startChild } from "../../system/process/child.ts";
import type { ForegroundResult } from "../../system/process/foreground.ts";
import { MARKS, processesWithMark, withMark } from "../../system/process/marks.ts";
import { stopProcesses } from "../../system/process/process_tree.ts";
import { SharedSlots } from "../../system/process/shared_slots.ts";
import { onStopSignal, signalsHeard } from "../../system/process/signals.ts";
import { Spool } from "../../system/process/spool.ts";
import { describeSpawnError, describeTermination, isSuccess } from "../../system/process/termination.ts";
import type { Project } from "../project/project.ts";
import { commandsOf } from "../tasks/started_commands.ts";
import { releaseBuildLock } from "./build_lock.ts";

type Outcome = Omit<ForegroundResult, "stderr">;

interface Options {
  /** Stands for the command in a failure. */
  name: string;
  cwd?: string;
  env?: Record<string, string>;
  capture?: boolean;
}

/** Runs a command to its end, and then shows all its output. A signal ends it with all that it started. */
async function runWhole(words: readonly string[], options: Required<Options>): Promise<Outcome> {
  const { name, cwd, capture } = options, mark = crypto.randomUUID();
  const output = new Spool(), errors = new Spool(), env = { ...options.env, ...withMark(mark, options.env[MARKS]) };
  let child: Child | undefined, stopped: Promise<Interrupted> | undefined;
  const stopListening = onStopSignal((number) => {
    const pids = [...child && !child.hasExited() ? [child.pid] : [], ...processesWithMark(mark)];
    stopped ??= stopProcesses(pids).then(() => new Interrupted(number));
  });
  try {
    try {
      child = startChild(words, { cwd, env, clearEnv: true, stdout: output, stderr: errors });
    } catch (error) {
      return { code: 127, stdout: "", failure: describeSpawnError(words[0], error, cwd) };
    }
    const termination = await child.termination;
    await signalsHeard();
    for (const chunk of capture ? [] : output.chunks()) stdout.write(chunk);
    for (const chunk of errors.chunks()) stderr.write(chunk);
    if (stopped) throw await stopped;
    const failure = isSuccess(termination) ? undefined : describeTermination(name, termination);
    return { code: child.exitCode()!, stdout: capture ? output.text() : "", failure };
  } finally {
    stopListening();
    output.discard();
    errors.discard();
  }
}

const watchedProjects = new WeakSet<Project>();

/** A build that ends while a command goes on must not leave the lock held. */
function releaseLockAfterBuilds(project: Project): void {
  if (watchedProjects.has(project)) return;
  watchedProjects.add(project);
  const { listeners, sharedSlots } = project.engine;
  const release = (): void => void (sharedSlots.commands > 0 && releaseBuildLock(project));
  listeners.push({ buildEnded: () => void setTimeout(release) });
}

let slotsOutsideProject: SharedSlots | undefined;

/** Runs a command once it has a job slot, in the folder and the environment of this moment. */
export function startCommand<T>(
  project: Project | undefined,
  words: readonly string[],
  { name, cwd = ".", env, capture = false }: Options,
  conclude: (outcome: Outcome) => T,
): Promise<T> {
  // It is no part of a build that happens to be under way, and so waits for the lock as any other process does.
  const inherited = project?.engine.state.environmentWithoutLock() ?? Deno.env.toObject();
  const options = {
    name,
    cwd: absolutePath(platform.slashed(cwd), workingFolder()),
    env: { ...inherited, ...env },
    capture,
  };
  if (!project) {
    return (slotsOutsideProject ??= new SharedSlots(undefined)).run(() => runWhole(words, options)).then(conclude);
  }
  releaseLockAfterBuilds(project);
  // While it waits for a slot, a signal must keep it from starting.
  const stopListening = onStopSignal((number) => project.noting(new Interrupted(number)));
  return commandsOf(project.runner.current ?? project).start((isAbandoned) =>
    project.engine.sharedSlots.run(async () => {
      project.refuseIfInterrupted();
      if (isAbandoned()) throw new ReportedError("The command was not started.");
      return conclude(await runWhole(words, options));
    }).finally(stopListening)
  );
}
