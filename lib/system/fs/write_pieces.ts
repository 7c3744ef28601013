import { writeAll, writing } from "./io.ts";

const encoder = new TextEncoder();

/** Writes a file whose content may be too large to hold in memory. */
export function writePieces(path: string, pieces: Iterable<string | Uint8Array>): void {
  writing(path, () => {
    const file = Deno.createSync(path);
    try {
      for (const piece of pieces) writeAll(file, typeof piece === "string" ? encoder.encode(piece) : piece);
    } finally {
      file.close();
    }
  });
}
