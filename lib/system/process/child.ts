import { reasonOf } from "../errors.ts";
import { platform } from "../platform.ts";
import { type Termination, terminationOf } from "./termination.ts";

/** Most jobs print nothing, so the buffer for their output starts small and grows while reads fill it. */
const FIRST_READ = 256, LARGEST_READ = 1 << 16;

/**
 * What a command wrote is in its pipes when it exits. If something else holds them open, they are read until a few looks
 * in a row find nothing new, or for as many looks as it takes to empty the largest pipe. Looks are counted, and not time,
 * since a busy process may have read nothing in any length of time.
 */
const LOOK_INTERVAL_MS = 20, QUIET_LOOKS = 3, MOST_LOOKS = 25;

export interface Sink {
  write(bytes: Uint8Array): void;
}

export interface Child {
  pid: number;
  /** Settles when the process has ended and all that it wrote has been read. A daemon that it left is not waited for. */
  termination: Promise<Termination>;
  hasExited(): boolean;
  /** Once it has exited: its status as a shell would give it. */
  exitCode(): number | undefined;
}

export interface ChildOptions {
  cwd?: string;
  /** Added to this process's environment. */
  env: Record<string, string>;
  /** `env` is the whole environment. */
  clearEnv?: boolean;
  stdout: Sink;
  stderr: Sink;
}

/** cmd.exe reads its command line raw, and would misread the quoting that other programs expect. */
export function commandFor(words: readonly string[], options: Deno.CommandOptions): Deno.Command {
  const windowsRawArguments = platform.windows && words[0] === "cmd.exe";
  return new Deno.Command(words[0], { ...options, args: words.slice(1), windowsRawArguments });
}

/** Starts a command with no input. An error in starting is thrown. */
export function startChild(words: readonly string[], { cwd, env, clearEnv, stdout, stderr }: ChildOptions): Child {
  const child = commandFor(words, { cwd, env, clearEnv, stdin: "null", stdout: "piped", stderr: "piped" }).spawn();
  const { promise: termination, resolve, reject } = Promise.withResolvers<Termination>();
  let status: Deno.CommandStatus | undefined, lostOutput: Termination | undefined;
  let openPipes = 2, quietLooks = 0, isOver = false, timer: ReturnType<typeof setTimeout> | undefined;

  function end(): void {
    if (timer) clearTimeout(timer);
    isOver = true;
    resolve(status!.success && lostOutput || terminationOf(status!));
  }

  function look(count: number): void {
    if (quietLooks++ < QUIET_LOOKS && count < MOST_LOOKS) {
      return void (timer = setTimeout(() => look(count + 1), LOOK_INTERVAL_MS));
    }
    // The daemon's output is still read, and dropped, since a closed pipe would kill it.
    child.unref();
    end();
  }

  async function drain(stream: ReadableStream<Uint8Array>, sink: Sink): Promise<void> {
    const reader = stream.getReader({ mode: "byob" });
    for (let part, size = FIRST_READ; !(part = await reader.read(new Uint8Array(size))).done;) {
      size = Math.min(Math.max(FIRST_READ, part.value.length * 4), LARGEST_READ);
      quietLooks = 0;
      try {
        if (!lostOutput && !isOver) sink.write(part.value);
      } catch (error) {
        lostOutput = { kind: "aborted", reason: `its output could not be kept: ${reasonOf(error)}` };
      }
    }
    if (--openPipes === 0 && status) end();
  }

  drain(child.stdout, stdout).catch(reject);
  drain(child.stderr, stderr).catch(reject);
  child.status.then((ended) => {
    status = ended;
    if (openPipes === 0) end();
    else look(0);
  }, reject);
  return { pid: child.pid, termination, hasExited: () => status !== undefined, exitCode: () => status?.code };
}
