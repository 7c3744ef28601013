import { reasonOf } from "../../system/errors.ts";
import { nameOf } from "../../system/fs/paths.ts";
import { warn } from "../../system/output.ts";
import { platform } from "../../system/platform.ts";
import { commandFor } from "../../system/process/child.ts";
import { which } from "../../system/process/which.ts";
import type { Action, ActionResult, Executor } from "../graph/action.ts";
import { simpleCommands } from "../graph/command.ts";
import type { Slots } from "../schedule/slots.ts";
import type { StateFolder } from "../store/state_folder.ts";

/** The programs that take their jobs from a jobserver, or start one that does. */
const BUILD_TOOLS = ["make", "gmake", "ninja", "cmake"];
/** Deno hands a child no further descriptors, so a shell opens the pipe, which it gets as `$0`. */
const WITH_PIPE = 'exec 8<>"$0" 9>&8; exec "$@"';

function runsBuildTool({ words, shell }: Action): boolean {
  const isTool = (program: string): boolean => BUILD_TOOLS.includes(nameOf(program));
  if (shell === undefined) return isTool(words[0] ?? "") && which(words[0]) !== undefined;
  try {
    return BUILD_TOOLS.some((name) => shell.includes(name)) &&
      simpleCommands(shell).some(([program]) => isTool(program));
  } catch {
    // The shell will say what is wrong with the line.
    return false;
  }
}

/**
 * make before 4.4 refuses a pipe that is named by its path, and Ninja takes no other. So both forms are given: make
 * takes what follows `--` for a variable, and Ninja takes the last that it finds.
 */
function makeflagsFor(jobs: number, path: string, inherited: string): string {
  const [options, variables = ""] = ` ${inherited} `.split(/ -- (.*)/s);
  const words = [options, `-j${jobs} --jobserver-auth=8,9 --`, variables, `--jobserver-auth=fifo:${path}`];
  return words.map((word) => word.trim()).filter(Boolean).join(" ");
}

/** Serves a jobserver to the make or Ninja that a step starts, so that one limit holds for its jobs and the build's. */
export class JobSharingExecutor implements Executor {
  /** The path that others open the pipe by; undefined if it could not be made. */
  #pipe?: Promise<string | undefined>;
  /** Its name in the state folder. */
  #pipeName?: string;

  constructor(private readonly inner: Executor, private readonly slots: Slots, private readonly state: StateFolder) {}

  get stopped(): boolean {
    return this.inner.stopped;
  }

  run(action: Action): Promise<ActionResult> {
    // A jobserver that rscons was started with reaches its children as it is.
    const isClient = this.slots.tokens !== undefined && !this.#pipe;
    return platform.windows || isClient || !runsBuildTool(action) ? this.inner.run(action) : this.#runSharing(action);
  }

  call(work: () => Promise<void>): Promise<void> {
    return this.inner.call(work);
  }

  stop(): Promise<void> {
    return this.inner.stop();
  }

  close(): void {
    if (this.#pipeName) this.state.remove(this.#pipeName);
    this.inner.close();
  }

  async #runSharing(action: Action): Promise<ActionResult> {
    const path = await (this.#pipe ??= this.#serve());
    if (path === undefined) return this.inner.run(action);
    const MAKEFLAGS = makeflagsFor(this.slots.total, path, action.env?.MAKEFLAGS ?? Deno.env.get("MAKEFLAGS") ?? "");
    const words = [...platform.shell(WITH_PIPE), path, ...action.words];
    return this.inner.run({ ...action, words, env: { ...action.env, MAKEFLAGS }, responseFile: undefined });
  }

  async #serve(): Promise<string | undefined> {
    const fs = await import("node:fs");
    const { Jobserver, pathByDescriptor } = await import("../../system/process/jobserver.ts");
    const path = `${this.state.path}/${this.#pipeName = this.state.temporaryName()}`;
    try {
      const made = commandFor(["mkfifo", "-m", "600", path], { stdin: "null" }).outputSync();
      if (!made.success) throw new Error(new TextDecoder().decode(made.stderr).trim());
      const server = new Jobserver(fs, path);
      this.slots.startUsingTokens((free, held) => server.mint(free, held));
      // MAKEFLAGS has no way to hold a path with a blank that every reader understands.
      return platform.linux && /[^\w/.-]/.test(path) ? pathByDescriptor(path) : path;
    } catch (error) {
      warn(`the make or Ninja of a step cannot share this build's jobs: ${reasonOf(error)}.`);
      return undefined;
    }
  }
}
