import { readTextIfPresent, writing } from "../../system/fs/io.ts";
import type { StateFolder } from "./state_folder.ts";

export interface InstalledList {
  /** Each file's or link's hash, by path. */
  files: Record<string, string>;
  /** The folders that were made for them. */
  folders: string[];
}

/** What `uninstall` undoes. Additions go to a log as they happen, and are folded into the list when a build ends. */
export class Installed {
  readonly #list: string;
  readonly #log: string;
  #logged = false;

  constructor(private readonly state: StateFolder, suffix: string) {
    this.#list = `installed${suffix}.json`;
    this.#log = `installed${suffix}.log`;
  }

  /** A folder has no hash. */
  add(path: string, hash?: string): void {
    const log = `${this.state.path}/${this.#log}`;
    this.#logged = true;
    writing(log, () => Deno.writeTextFileSync(log, `\n${JSON.stringify({ path, hash })}`, { append: true }));
  }

  read(): InstalledList {
    const stored = this.state.readJson<InstalledList>(this.#list);
    const files = Object.assign(Object.create(null), stored?.files), folders = new Set(stored?.folders);
    for (const line of readTextIfPresent(`${this.state.path}/${this.#log}`)?.split("\n") ?? []) {
      try {
        const { path, hash } = JSON.parse(line);
        if (hash === undefined) folders.add(path);
        else files[path] = hash;
      } catch { /* A line that a kill or a full disk cut short. */ }
    }
    return { files, folders: [...folders] };
  }

  write(list: InstalledList): void {
    this.state.writeJson(this.#list, list);
    this.state.remove(this.#log);
    this.#logged = false;
  }

  fold(): void {
    if (this.#logged && !this.state.nested) this.write(this.read());
  }
}
