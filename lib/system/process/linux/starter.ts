// Starts processes with `posix_spawn`, for a third of what Deno's call and its streams cost. It takes only the plain
// case: whatever is unusual or fails is left to Deno, so that both ways behave and complain alike.
import { cPath } from "../../fs/libc.ts";
import { absolutePath, childOf, isAbsolutePath, workingFolder } from "../../fs/paths.ts";
import { isExecutable } from "../../fs/stat.ts";
import type { ExitStatus, OutputStream, ProcessListener, RunningProcess, Surroundings } from "../running.ts";
import { CStrings, InheritedEnvironment } from "./c_strings.ts";
import { bindCalls, type Calls, O_CLOEXEC, O_NONBLOCK, openProcess } from "./calls.ts";
import { DescriptorWatch } from "./descriptor_watch.ts";
import { askForShortTurns } from "./short_turns.ts";

const F_SETFL = 4, O_RDONLY = 0, WNOHANG = 1, POSIX_SPAWN_SETSIGDEF = 4, SIGPIPE = 13;
/** More than any of the structs that the C library keeps to itself. */
const OPAQUE_SIZE = 512;
const NO_INPUT = new TextEncoder().encode("/dev/null\0"), NO_PATH = new Uint8Array(1);
/** After a process that took less, the next is expected to be as brief. */
const BRIEF_MS = 8;
/** Enough to empty the largest pipe, while a daemon may keep filling it. */
const READS_AT_EXIT = 32;
const STREAMS = ["stdout", "stderr"] as const;

const SIGNAL_NAMES = ("HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT CHLD CONT STOP " +
  "TSTP TTIN TTOU URG XCPU XFSZ VTALRM PROF WINCH IO PWR SYS").split(" ");

function exitStatusOf(word: number): ExitStatus {
  const signal = word & 0x7f;
  if (signal === 0) return { code: word >> 8 & 0xff, signal: null };
  return {
    code: 128 + signal,
    signal: signal <= SIGNAL_NAMES.length ? `SIG${SIGNAL_NAMES[signal - 1]}` : `signal ${signal}`,
  };
}

/** The program's full path, which Deno also gives it as its name. */
function locate(program: string, { cwd, env, clearEnv }: Surroundings): string | undefined {
  if (program.includes("/")) {
    const path = isAbsolutePath(program) ? program : absolutePath(program, absolutePath(cwd ?? ".", workingFolder()));
    // Under qemu, `posix_spawn` does not report a program that is missing.
    return isExecutable(path) ? path : undefined;
  }
  for (const folder of (env.PATH ?? (clearEnv ? undefined : Deno.env.get("PATH")))?.split(":") ?? []) {
    if (!isAbsolutePath(folder)) return undefined;
    if (isExecutable(childOf(folder, program))) return childOf(folder, program);
  }
}

/** A pipe for one stream of a child's output. */
interface Pipe {
  readonly stream: OutputStream;
  readonly reader: number;
  readonly writer: number;
  isOpen: boolean;
}

export class LinuxStarter {
  readonly #watch: DescriptorWatch;
  readonly #inherited: InheritedEnvironment;
  readonly #arguments = new CStrings();
  readonly #variables = new CStrings();
  readonly #attributes = new Uint8Array(OPAQUE_SIZE);
  /** By the descriptors of the two pipes, of which few pairs ever occur. */
  readonly #actions = new Map<string, Uint8Array>();
  /** Takes what a call gives back through a pointer. */
  readonly #result = new Int32Array(new ArrayBuffer(8));
  readonly #output = new Uint8Array(1 << 16);
  #lastWasBrief = false;

  /** Undefined on a system that lacks a call. */
  static create(): LinuxStarter | undefined {
    const calls = bindCalls();
    return calls && new LinuxStarter(calls);
  }

  private constructor(private readonly calls: Calls) {
    this.#watch = new DescriptorWatch(calls);
    this.#inherited = new InheritedEnvironment(calls);
    askForShortTurns(calls);
    // Deno ignores SIGPIPE, and a child must not.
    const signals = new Uint32Array(32).fill(1 << SIGPIPE - 1, 0, 1);
    calls.posix_spawnattr_init(this.#attributes);
    calls.posix_spawnattr_setsigdefault(this.#attributes, signals);
    calls.posix_spawnattr_setflags(this.#attributes, POSIX_SPAWN_SETSIGDEF);
  }

  /** Undefined if it has started nothing. */
  start(words: readonly string[], surroundings: Surroundings, listener: ProcessListener): RunningProcess | undefined {
    const program = locate(words[0], surroundings);
    if (program === undefined) return undefined;
    const pipes = STREAMS.map((stream) => this.#openPipe(stream)).filter((pipe) => pipe !== undefined);
    const pid = pipes.length === 2
      ? this.#spawn(words.with(0, program), surroundings, pipes[0].writer, pipes[1].writer)
      : undefined;
    for (const { writer } of pipes) this.calls.close(writer);
    if (pid !== undefined && this.#follow(pid, pipes, listener)) {
      return { pid, unref: () => pipes.forEach(({ isOpen, reader }) => isOpen && this.#watch.unref(reader)) };
    }
    for (const { reader } of pipes) this.#watch.close(reader);
    if (pid === undefined) return undefined;
    Deno.kill(pid, "SIGKILL");
    this.calls.waitpid(pid, this.#result, 0);
    throw new Error("the system has no room to wait for it");
  }

  #openPipe(stream: OutputStream): Pipe | undefined {
    if (this.calls.pipe2(this.#result, O_CLOEXEC) < 0) return undefined;
    this.calls.fcntl(this.#result[0], F_SETFL, O_NONBLOCK);
    return { stream, reader: this.#result[0], writer: this.#result[1], isOpen: true };
  }

  #spawn(words: readonly string[], surroundings: Surroundings, stdout: number, stderr: number): number | undefined {
    const { calls } = this, { cwd, env, clearEnv } = surroundings;
    const names = Object.keys(env);
    if (cwd?.includes("\0") || names.some((name) => name === "" || name.includes("="))) {
      return undefined;
    }
    const args = this.#arguments.list(words);
    const variables = this.#variables.list(
      names.map((name) => `${name}=${env[name]}`),
      clearEnv ? undefined : this.#inherited.without(names),
    );
    const key = `${stdout} ${stderr}`;
    const actions = (cwd === undefined && this.#actions.get(key)) || this.#actionsFor(stdout, stderr, cwd);
    if (!actions) return undefined;
    const failed = !args || !variables ||
      calls.posix_spawn(this.#result, cPath(words[0]) ?? NO_PATH, actions, this.#attributes, args, variables) !== 0;
    if (cwd === undefined) this.#actions.set(key, actions);
    else calls.posix_spawn_file_actions_destroy(actions);
    return failed ? undefined : this.#result[0];
  }

  /** What a child does before its program is loaded. */
  #actionsFor(stdout: number, stderr: number, cwd: string | undefined): Uint8Array | undefined {
    const { calls } = this, actions = new Uint8Array(OPAQUE_SIZE);
    if (calls.posix_spawn_file_actions_init(actions) !== 0) return undefined;
    const failure = calls.posix_spawn_file_actions_addopen(actions, 0, NO_INPUT, O_RDONLY, 0) ||
      calls.posix_spawn_file_actions_adddup2(actions, stdout, 1) ||
      calls.posix_spawn_file_actions_adddup2(actions, stderr, 2) ||
      (cwd !== undefined && calls.posix_spawn_file_actions_addchdir_np(actions, cPath(cwd) ?? NO_PATH));
    if (failure) calls.posix_spawn_file_actions_destroy(actions);
    return failure ? undefined : actions;
  }

  /** Has the listener told of the process. False if the system has no room for that. */
  #follow(pid: number, pipes: readonly Pipe[], listener: ProcessListener): boolean {
    const { calls } = this, watch = this.#watch, descriptor = openProcess(calls, pid), began = performance.now();
    watch.expectsSoon = this.#lastWasBrief;
    const reap = (): void => {
      const reaped = calls.waitpid(pid, this.#result, WNOHANG);
      if (reaped === 0) return;
      watch.close(descriptor);
      this.#lastWasBrief = performance.now() - began < BRIEF_MS;
      // Unless it leads straight to another start, what waits for this end needs the event loop.
      watch.expectsSoon = false;
      // All that it wrote is in the pipes by now, and most of them have come to their end.
      for (const pipe of pipes) for (let reads = 0; reads < READS_AT_EXIT && this.#read(pipe, listener); reads++);
      if (reaped > 0) listener.exited(exitStatusOf(this.#result[0]));
      else listener.failed(new Error("the status of a command was lost, as happens when SIGCHLD is ignored"));
    };
    const isFollowed = watch.add(descriptor, reap) &&
      pipes.every((pipe) => watch.add(pipe.reader, () => this.#read(pipe, listener)));
    if (!isFollowed) watch.close(descriptor);
    return isFollowed;
  }

  /** Tells whether there were any bytes. */
  #read(pipe: Pipe, listener: ProcessListener): boolean {
    const count = pipe.isOpen ? this.calls.read(pipe.reader, this.#output, this.#output.length) : -1;
    if (count > 0) listener.wrote(pipe.stream, this.#output.slice(0, count));
    if (count === 0) {
      pipe.isOpen = false;
      this.#watch.close(pipe.reader);
      listener.closed();
    }
    return count > 0;
  }
}
