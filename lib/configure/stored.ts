import type { Engine } from "../engine/engine.ts";
import { fingerprint } from "../system/hash.ts";
import { absolutePath } from "../system/paths.ts";
import { relative } from "../system/std_path.ts";

/** One call that configure made, with what it gave or the message that it threw. */
export interface Entry {
  key: string;
  result?: unknown;
  error?: string;
}

/** What configure leaves on disk. */
export interface Stored {
  /** The parameters given so far. */
  params: Record<string, string | true>;
  /** The `-e` of the last explicit configure. */
  variants?: string;
  /** `CC`, `CXX` and `DC`, as the process environment last had them. */
  compilers: Record<string, string>;
  /** Absent while the project is not configured. */
  entries?: Entry[];
}

/** The stored configuration of one script. Scripts that share a build directory each have their own. */
export class Store {
  readonly #name: string;
  #data?: Stored;

  constructor(private readonly engine: Engine, script: string) {
    const path = relative(absolutePath(engine.buildDir, engine.options.root), script);
    this.#name = `config-${fingerprint(path)}.json`;
  }

  get data(): Readonly<Stored> {
    return this.#data ??= this.engine.state.readJson<Stored>(this.#name) ?? { params: {}, compilers: {} };
  }

  /** Writes only if something has changed. */
  update(changes: Partial<Stored>): void {
    const changed = { ...this.data, ...changes };
    if (JSON.stringify(changed) === JSON.stringify(this.data)) return;
    this.engine.state.writeJson(this.#name, changed);
    this.#data = changed;
  }
}

const ROOT_MARK = "\0root\0";

/** Writes JSON in which the project's own path is a mark, so that it still holds after the project has moved. */
export class PortableJson {
  #pattern?: RegExp;

  constructor(private readonly root: string) {}

  stringify(value: unknown): string {
    return JSON.stringify(value, (_, each) => {
      if (typeof each !== "string" || this.root === "/" || !each.includes(this.root)) return each;
      const root = this.root.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
      this.#pattern ??= new RegExp(`(?<=(?:^|[\\s"'=:,;])(?:-[A-Za-z]+)?)${root}(?=$|[/\\n"':,;])`, "g");
      return each.replace(this.#pattern, ROOT_MARK);
    });
  }

  /** A value as it is stored. */
  pack(value: unknown): unknown {
    return value === undefined ? undefined : JSON.parse(this.stringify(value));
  }

  unpack(value: unknown): unknown {
    if (value === undefined) return undefined;
    const restore = (_: string, each: unknown): unknown =>
      typeof each === "string" ? each.split(ROOT_MARK).join(this.root) : each;
    return JSON.parse(JSON.stringify(value), restore);
  }
}
