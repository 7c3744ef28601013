import { writeAll, writing } from "../fs/io.ts";

const MEMORY_LIMIT = 16 << 20;

/** One stream of a job's output, held until the job ends: in memory, and on disk once it is large. */
export class Spool {
  size = 0;
  #chunks: Uint8Array[] = [];
  #file?: Deno.FsFile;
  #path = "";

  /** With no folder, the system's temporary one serves. */
  constructor(private readonly folder?: string) {}

  write(bytes: Uint8Array): void {
    this.size += bytes.length;
    this.#chunks.push(bytes);
    if (this.size <= MEMORY_LIMIT) return;
    writing(this.folder ?? "a temporary file", () => {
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
