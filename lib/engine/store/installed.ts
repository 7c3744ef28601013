import { readTextIfPresent, writing } from "../../system/fs/io.ts";
import type { StateFolder } from "./state_folder.ts";

export interface InstalledList {
  /** Each file's or link's hash, by path. */
  files: Record<string, string>;
  /** The folders that were made for them. */
  folders: string[];
  /** For each of those paths, the `DESTDIR` of the process that installed it; empty if it was not staged. */
  stages: Record<string, string>;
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
  add(path: string, stage: string, hash?: string): void {
    const log = `${this.state.path}/${this.#log}`;
    this.#logged = true;
    writing(log, () => Deno.writeTextFileSync(log, `\n${JSON.stringify({ path, hash, stage })}`, { append: true }));
  }

  read(): InstalledList {
    const stored = this.state.readJson<InstalledList>(this.#list);
    const files = Object.assign(Object.create(null), stored?.files), folders = new Set(stored?.folders);
    const stages = Object.assign(Object.create(null), stored?.stages);
    for (const line of readTextIfPresent(`${this.state.path}/${this.#log}`)?.split("\n") ?? []) {
      try {
        const { path, hash, stage } = JSON.parse(line);
        if (stage !== undefined) stages[path] = stage;
        if (hash === undefined) folders.add(path);
        else files[path] = hash;
      } catch { /* A line that a kill or a full disk cut short. */ }
    }
    return { files, folders: [...folders], stages };
  }

  write(list: InstalledList): void {
    const folders = new Set(list.folders);
    const stages = Object.entries(list.stages).filter(([path]) => path in list.files || folders.has(path));
    this.state.writeJson(this.#list, { ...list, stages: Object.fromEntries(stages) });
    this.state.remove(this.#log);
    this.#logged = false;
  }

  fold(): void {
    if (this.#logged && !this.state.nested) this.write(this.read());
  }
}
