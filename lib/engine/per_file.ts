import type { FileId } from "./files.ts";

/** A number for each file, 0 by default. */
export class PerFile {
  values = new Int32Array(1024);

  get(file: FileId): number {
    return file < this.values.length ? this.values[file] : 0;
  }

  set(file: FileId, value: number): number {
    if (file >= this.values.length) {
      const values = new Int32Array(file * 4);
      values.set(this.values);
      this.values = values;
    }
    return this.values[file] = value;
  }
}
