import { reasonOf } from "../errors.ts";
import { platform } from "../platform.ts";
import { type Termination, terminationOf } from "./termination.ts";

/** Most jobs print nothing, so the buffer for their output starts small and grows while reads fill it. */
const FIRST_READ = 256, LARGEST_READ = 1 << 16;

export interface Sink {
  write(bytes: Uint8Array): void;
}

export interface Child {
  pid: number;
  /** Settles when the process has ended and its output is closed. */
  termination: Promise<Termination>;
  /** Stops waiting for output, which a stray child may hold open for ever. */
  abandon(): void;
}

export interface ChildOptions {
  cwd?: string;
  /** Added to this process's environment. */
  env: Record<string, string>;
  stdout: Sink;
  stderr: Sink;
}

/** cmd.exe reads its command line raw, and would misread the quoting that other programs expect. */
export function commandFor(words: readonly string[], options: Deno.CommandOptions): Deno.Command {
  const windowsRawArguments = platform.windows && words[0] === "cmd.exe";
  return new Deno.Command(words[0], { ...options, args: words.slice(1), windowsRawArguments });
}

/** Starts a command with no input. An error in starting is thrown. */
export function startChild(words: readonly string[], { cwd, env, stdout, stderr }: ChildOptions): Child {
  const child = commandFor(words, { cwd, env, stdin: "null", stdout: "piped", stderr: "piped" }).spawn();
  const readers = [child.stdout, child.stderr].map((stream) => stream.getReader({ mode: "byob" }));
  let lostOutput: Termination | undefined;
  const drain = async (reader: ReadableStreamBYOBReader, sink: Sink): Promise<void> => {
    for (let part, size = FIRST_READ; !(part = await reader.read(new Uint8Array(size))).done;) {
      size = Math.min(Math.max(FIRST_READ, part.value.length * 4), LARGEST_READ);
      try {
        if (!lostOutput) sink.write(part.value);
      } catch (error) {
        lostOutput = { kind: "aborted", reason: `its output could not be kept: ${reasonOf(error)}` };
      }
    }
  };
  return {
    pid: child.pid,
    termination: Promise.all([child.status, drain(readers[0], stdout), drain(readers[1], stderr)])
      .then(([status]) => status.success && lostOutput || terminationOf(status)),
    abandon: () => readers.forEach((reader) => reader.cancel().catch(() => {})),
  };
}
