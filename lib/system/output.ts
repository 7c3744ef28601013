import { reasonOf } from "./errors.ts";
import { sleepSync } from "./sleep.ts";

const encoder = new TextEncoder();
const LONGEST_DELAY_MS = 20;

/** Lines that are yet to be written. They come before whatever is written next, to either stream. */
let delayed: { stream: Stream; text: string; timer: ReturnType<typeof setTimeout> } | undefined;

export function writeDelayedLines(): void {
  if (!delayed) return;
  const { stream, text, timer } = delayed;
  delayed = undefined;
  clearTimeout(timer);
  stream.write(text);
}

/** Standard output or error. A reader that goes away loses the text, and the build goes on. */
export class Stream {
  #closed = false;
  /** Why text was lost, for any reason but that. */
  failure?: string;
  /** Called before each write, so that a live display can get out of the way. */
  beforeWrite?: () => void;

  constructor(private readonly file: typeof Deno.stdout) {}

  isTerminal(): boolean {
    return this.file.isTerminal();
  }

  write(data: string | Uint8Array): void {
    writeDelayedLines();
    this.beforeWrite?.();
    const bytes = typeof data === "string" ? encoder.encode(data) : data;
    for (let at = 0; at < bytes.length && !this.#closed;) {
      try {
        at += this.file.writeSync(bytes.subarray(at));
      } catch (error) {
        // Another program may have left the stream non-blocking.
        if (error instanceof Deno.errors.WouldBlock) sleepSync(2);
        else this.#giveUp(error);
      }
    }
  }

  line(text: string): void {
    this.write(`${text}\n`);
  }

  /** For lines that may come by the thousand: each write wakes the reader, which can cost more than a brief job. */
  lineSoon(text: string): void {
    // Whoever diverts or holds the stream has to see each line at its time.
    if (this.write !== Stream.prototype.write) return this.line(text);
    if (delayed?.stream !== this) writeDelayedLines();
    (delayed ??= { stream: this, text: "", timer: setTimeout(writeDelayedLines, LONGEST_DELAY_MS) }).text +=
      `${text}\n`;
  }

  #giveUp(error: unknown): void {
    this.#closed = true;
    // Windows has a second error, ERROR_PIPE_NOT_CONNECTED, for a pipe with no reader.
    const hasNoReader = error instanceof Deno.errors.BrokenPipe || String(error).includes("(os error 233)");
    if (!hasNoReader) this.failure = reasonOf(error);
  }
}

export const stdout: Stream = new Stream(Deno.stdout);
export const stderr: Stream = new Stream(Deno.stderr);

export function warn(message: string): void {
  stderr.line(`rscons: warning: ${message}`);
}
