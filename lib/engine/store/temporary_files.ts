import { readTextIfPresent, writing } from "../../system/fs/io.ts";
import { FileKind, kindOf } from "../../system/fs/stat.ts";
import type { StateFolder } from "./state_folder.ts";

/** The temporary files of a build that lie outside the state folder, listed so that even a kill leaves none for good. */
export class TemporaryFiles {
  readonly #name: string;
  readonly #path: string;

  constructor(private readonly state: StateFolder, suffix: string) {
    this.#name = `temporary${suffix}`;
    this.#path = `${state.path}/${this.#name}`;
  }

  /** To be called before the file is made. */
  add(path: string): void {
    writing(this.#path, () => Deno.writeTextFileSync(this.#path, `\0${path}\0`, { append: true }));
  }

  list(): string[] {
    if (kindOf(this.#path) === FileKind.Absent) return [];
    // A path that was cut short has no zero of its own after it.
    return readTextIfPresent(this.#path)?.match(/(?<=\0)[^\0]+(?=\0\0|\0$)/g) ?? [];
  }

  clear(): void {
    this.state.remove(this.#name);
  }
}
