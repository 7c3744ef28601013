// A world on disk, and rscons run in it.
import { dirname, join } from "../../lib/system/std/path.ts";
import { run, type RunResult } from "../../mod.ts";
import { remove } from "../../scripts/shared/files.ts";
import { type Entry, type Tree, treeOf, type World } from "./world.ts";

/** The ways in which editors and version control leave a file. */
export const SAVE_STYLES = ["in place", "by rename", "at a fixed time", "in the future"] as const;
export type SaveStyle = typeof SAVE_STYLES[number];

const BASE_PATH = Deno.env.get("PATH");
const NOT_TARGETS = /^(\.rscons|_configure|\.gitignore|compile_commands\.json)$|\.mf$/;

export function save(path: string, entry: Entry, style: SaveStyle): void {
  Deno.mkdirSync(dirname(path), { recursive: true });
  if ("link" in entry) {
    Deno.symlinkSync(entry.link, `${path}~`);
    return Deno.renameSync(`${path}~`, path);
  }
  const written = style === "by rename" ? `${path}~` : path;
  Deno.writeTextFileSync(written, entry.text, { mode: entry.text.startsWith("#!") ? 0o755 : 0o644 });
  if (written !== path) Deno.renameSync(written, path);
  if (style === "at a fixed time") Deno.utimeSync(path, 1e9, 1e9);
  if (style === "in the future") Deno.utimeSync(path, 4e9, 4e9);
}

export class Folder {
  #tree: Tree = {};
  #cpath = "";

  constructor(public path: string) {}

  /** Writes only the files that differ. */
  show(world: World, style: SaveStyle): void {
    const tree = treeOf(world);
    for (const name in this.#tree) if (!(name in tree)) this.#remove(name);
    for (const [name, entry] of Object.entries(tree)) {
      if (JSON.stringify(entry) !== JSON.stringify(this.#tree[name])) save(join(this.path, name), entry, style);
    }
    this.#tree = tree;
    this.#cpath = world.cpath;
  }

  /** Notes a file that something else has written or removed. */
  adopt(name: string, entry?: Entry): void {
    if (entry) this.#tree[name] = entry;
    else delete this.#tree[name];
  }

  get environment(): Record<string, string | undefined> {
    return { PATH: `${this.path}/bin1:${this.path}/bin2:${BASE_PATH}`, CPATH: this.#cpath || undefined };
  }

  async run(...args: string[]): Promise<RunResult> {
    for (const [name, value] of Object.entries(this.environment)) {
      if (value === undefined) Deno.env.delete(name);
      else Deno.env.set(name, value);
    }
    const result = await run("Rsconscript.ts", { cwd: this.path, args });
    // A build takes for itself a signal that was meant for the whole test.
    if (result.code > 128) Deno.exit(result.code);
    return result;
  }

  /** The built files, relative to the project. */
  targets(folder = "build"): string[] {
    return [...Deno.readDirSync(join(this.path, folder))].filter(({ name }) => !NOT_TARGETS.test(name))
      .flatMap(({ name, isDirectory }) => isDirectory ? this.targets(`${folder}/${name}`) : [`${folder}/${name}`])
      .sort();
  }

  async digests(): Promise<Record<string, string>> {
    const digest = async (name: string) => {
      const bytes = await crypto.subtle.digest("SHA-1", Deno.readFileSync(join(this.path, name)));
      return [name, new Uint8Array(bytes).toHex()];
    };
    return Object.fromEntries(await Promise.all(this.targets().map(digest)));
  }

  /** As git does, it takes along the folders that this leaves empty. */
  #remove(name: string): void {
    remove(join(this.path, name));
    const parent = dirname(name);
    if (parent !== "." && [...Deno.readDirSync(join(this.path, parent))].length === 0) this.#remove(parent);
  }
}
