import { removeQuietly, writeAll, writing } from "../system/disk.ts";
import { describeSpawnError, type Job, type Sink, startJob } from "../system/job.ts";
import { sleep } from "../system/output.ts";
import { platform } from "../system/platform.ts";
import { stopProcesses } from "../system/process_tree.ts";
import { responseFileText } from "../system/shell_words.ts";
import { signalsHeard } from "../system/signal_fence.ts";
import type { Command } from "./command.ts";
import { GCC_LIKE } from "./driver.ts";
import { isLauncher } from "./launcher.ts";
import { JobLog } from "./survivors.ts";
import { isCompiler, toolName } from "./tool_words.ts";
import type { Workspace } from "./workspace.ts";

/** Where the tool itself stands, after any launchers. */
function toolIndex(words: readonly string[], launcherLength: number): number {
  return Math.max(0, words.findIndex((word, i) => i >= launcherLength && !isLauncher(word)));
}

/** Tells a compiler to colour its output although that is a pipe. A later option of the user's still wins. */
function colored(words: readonly string[], at: number): readonly string[] {
  const option = GCC_LIKE.test(words[at])
    ? "-fdiagnostics-color=always"
    : /\bldc2$/.test(words[at]) && "--enable-color";
  return option ? words.toSpliced(at + 1, 0, option) : words;
}

export interface ProcessOptions {
  /** The tool is known to take `@file`, whatever its name. */
  takesResponseFile: boolean;
  /** It may be a script that answers Ctrl-C by ending with success. */
  mayTrapSignals: boolean;
  /** How many of the first words are a launcher's. */
  launcherLength: number;
  env?: Record<string, string>;
  out: Sink;
  err: Sink;
}

/** The processes of one build. */
export class Processes {
  readonly #jobs = new Set<Job>();
  #log?: JobLog;
  #stopped = false;
  #temporaries = 0;

  constructor(private readonly workspace: Workspace) {}

  get stopped(): boolean {
    return this.#stopped;
  }

  /** Runs a command to its end, and returns why it failed, if it did. */
  async run(command: Command, how: ProcessOptions): Promise<string | undefined> {
    const { out, err } = how, at = toolIndex(command.words, how.launcherLength);
    if (this.#stopped) return "the build was interrupted";
    if (command.words.length === 0) return "its command is empty";
    const { state, options } = this.workspace, log = this.#log ??= new JobLog(state.path);
    const temporary = `${state.path}/${Deno.pid}-${this.#temporaries++}.tmp`;
    const given = options.color ? colored(command.words, at) : command.words;
    const words = this.#fitted(given, at, command.shell, how.takesResponseFile, temporary);
    const path = command.stdout;
    const file = path === undefined ? undefined : writing(path, () => Deno.createSync(path));
    let job: Job | undefined;
    try {
      try {
        const name = command.shell === undefined ? words[0] : "the command";
        job = startJob(
          words,
          name,
          { ...log.env, ...how.env },
          file ? { write: (bytes) => writeAll(file, bytes) } : out,
          err,
        );
      } catch (error) {
        return describeSpawnError(words[0], error);
      }
      this.#jobs.add(job);
      try {
        log.started(job.pid);
      } catch { /* On a full disk the job is still known by its environment. */ }
      const failure = await job.failure;
      log.ended(job.pid);
      // Ctrl-C may end the job before this process has heard it.
      if (failure && /SIG(INT|TERM|HUP)$|status 130$/.test(failure)) await sleep(50);
      else if (!failure && how.mayTrapSignals) await signalsHeard();
      return failure;
    } finally {
      this.#jobs.delete(job!);
      file?.close();
      if (words !== given) removeQuietly(temporary);
    }
  }

  /** Ends every job with its children, and starts no more. */
  async stop(): Promise<void> {
    this.#stopped = true;
    const jobs = [...this.#jobs];
    await stopProcesses([...jobs.map((job) => job.pid), ...this.#log?.strays() ?? []]);
    for (const job of jobs) job.abandon();
  }

  close(): void {
    this.#log?.close();
  }

  /** Moves the arguments of a command that is too long for the system into a file. */
  #fitted(
    words: readonly string[],
    at: number,
    shell: string | undefined,
    known: boolean,
    file: string,
  ): readonly string[] {
    // A character takes up to three bytes.
    const characters = words.reduce((sum, word) => sum + word.length + 1, 0);
    if (characters * 3 < platform.commandLimit) return words;
    if (new TextEncoder().encode(words.join(" ")).length < platform.commandLimit) return words;
    if (shell === undefined ? !(known || isCompiler(words[at]) || toolName(words[at]) === "ar") : platform.windows) {
      return words;
    }
    writing(file, () => Deno.writeTextFileSync(file, shell ?? responseFileText(words.slice(at + 1))));
    return shell === undefined ? [...words.slice(0, at + 1), `@${file}`] : [words[0], file];
  }
}
