import { writeAll, writing } from "./io.ts";

const encoder = new TextEncoder();

/** Writes a file whose content may be too large to hold in memory. */
export function writePieces(path: string, pieces: Iterable<string | Uint8Array>): void {
  writing(path, () => {
    // Emptying a file first would make ext4 allocate its blocks on closing.
    const file = Deno.openSync(path, { write: true, create: true });
    try {
      let size = 0;
      for (const piece of pieces) {
        const bytes = typeof piece === "string" ? encoder.encode(piece) : piece;
        writeAll(file, bytes);
        size += bytes.length;
      }
      if (file.statSync().size > size) file.truncateSync(size);
    } finally {
      file.close();
    }
  });
}
