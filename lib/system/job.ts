import { writeAll, writing } from "./disk.ts";
import { reasonOf } from "./errors.ts";
import { platform } from "./platform.ts";
import { ABSENT, probe } from "./stat.ts";

const MEMORY_LIMIT = 16 << 20;
/** Most jobs print nothing, so the buffer for their output starts small and grows while reads fill it. */
const FIRST_READ = 256, LARGEST_READ = 1 << 16;

/** One stream of a job's output, held until the job ends: in memory, and on disk once it is large. */
export class Spool {
  size = 0;
  #chunks: Uint8Array[] = [];
  #file?: Deno.FsFile;
  #path = "";

  constructor(private readonly folder: string) {}

  write(bytes: Uint8Array): void {
    this.size += bytes.length;
    this.#chunks.push(bytes);
    if (this.size <= MEMORY_LIMIT) return;
    writing(this.folder, () => {
      if (!this.#file) {
        this.#path = Deno.makeTempFileSync({ dir: this.folder, suffix: ".tmp" });
        this.#file = Deno.openSync(this.#path, { read: true, write: true });
      }
      for (const chunk of this.#chunks.splice(0)) writeAll(this.#file, chunk);
    });
  }

  /** The output piece by piece; a piece is valid until the next is asked for. */
  *chunks(): Generator<Uint8Array> {
    if (!this.#file) return yield* this.#chunks;
    this.#file.seekSync(0, Deno.SeekMode.Start);
    const buffer = new Uint8Array(1 << 20);
    for (let count; (count = this.#file.readSync(buffer)) !== null;) yield buffer.subarray(0, count);
  }

  text(): string {
    const decoder = new TextDecoder();
    let text = "";
    for (const chunk of this.chunks()) text += decoder.decode(chunk, { stream: true });
    return text + decoder.decode();
  }

  discard(): void {
    if (this.#file) {
      this.#file.close();
      Deno.removeSync(this.#path);
    }
    this.#file = undefined;
    this.#chunks = [];
    this.size = 0;
  }
}

export interface Sink {
  write(bytes: Uint8Array): void;
}

export interface Job {
  pid: number;
  /** Why the job failed, or undefined. */
  failure: Promise<string | undefined>;
  /** Stops waiting for output, which a stray child may hold open for ever. */
  abandon(): void;
}

export function describeExit(status: { code: number; signal: string | null }): string {
  return status.signal ? `was killed by ${status.signal}` : `exited with status ${status.code}`;
}

export function describeSpawnError(program: string, error: unknown): string {
  if (!(error instanceof Deno.errors.NotFound)) {
    return `${program} could not be started: ${reasonOf(error).replace(/^Failed to spawn '.*': /s, "")}`;
  }
  const present = program.includes("/") && probe(program) !== ABSENT;
  if (present) return `${program} could not be started: its interpreter was not found`;
  return `program not found: ${program}${
    program.includes(" ") ? " (a string is one word; write several as a list)" : ""
  }`;
}

/** cmd.exe reads its command line raw, and would misread the quoting that other programs expect. */
export function commandFor(words: readonly string[], options: Deno.CommandOptions): Deno.Command {
  const windowsRawArguments = platform.windows && words[0] === "cmd.exe";
  return new Deno.Command(words[0], { ...options, args: words.slice(1), windowsRawArguments });
}

/** Starts a command with no input. `name` stands for it in the failure; an error in starting is thrown. */
export function startJob(
  words: readonly string[],
  name: string,
  env: Record<string, string>,
  out: Sink,
  err: Sink,
): Job {
  const child = commandFor(words, { env, stdin: "null", stdout: "piped", stderr: "piped" }).spawn();
  const readers = [child.stdout, child.stderr].map((stream) => stream.getReader({ mode: "byob" }));
  let sinkFailure: string | undefined;
  const drain = async (reader: ReadableStreamBYOBReader, sink: Sink): Promise<void> => {
    for (let part, size = FIRST_READ; !(part = await reader.read(new Uint8Array(size))).done;) {
      size = Math.min(Math.max(FIRST_READ, part.value.length * 4), LARGEST_READ);
      try {
        if (sinkFailure === undefined) sink.write(part.value);
      } catch (error) {
        sinkFailure = `its output could not be kept: ${reasonOf(error)}`;
      }
    }
  };
  return {
    pid: child.pid,
    failure: Promise.all([child.status, drain(readers[0], out), drain(readers[1], err)])
      .then(([status]) => status.success ? sinkFailure : `${name} ${describeExit(status)}`),
    abandon: () => readers.forEach((reader) => reader.cancel().catch(() => {})),
  };
}
