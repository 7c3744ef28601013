import { bytesAt } from "../../lib/system/fs/io.ts";
import { join } from "../../lib/system/std/path.ts";
import { once, writeFile } from "../shared/files.ts";
import { bundle, RUN_BUNDLE } from "../ship/bundle.ts";
import { compile } from "../ship/compile.ts";
import type { Contender, Tree } from "./contender.ts";
import type { Timing } from "./measure.ts";
import { writeSyntheticTree } from "./synthetic_tree.ts";

const BUILD_TOOLS = ["ninja", "make", "scons"];
/** How each writes the files for Ninja. After that it is only Ninja, so these take part in full builds alone. */
const GENERATORS: Record<string, string> = {
  cmake: "cmake -G Ninja -B out-cmake",
  meson: "meson setup --native-file meson.ini out-meson",
};
export const RIVALS = [...BUILD_TOOLS, ...Object.keys(GENERATORS)];

function commandOf(rival: string): string[] {
  if (!(rival in GENERATORS)) return [rival, "-j2"];
  return ["sh", "-c", `FAKECC_REAL=1 ${GENERATORS[rival]} && exec ninja -C out-${rival} -j2`];
}

/** A bundle's first lines say how Deno is to run it. */
function runWordsOf(bundle: string): string[] {
  const head = new TextDecoder().decode(bytesAt(bundle, 0, 1024));
  return / deno (run(?: -\S+)*)/.exec(head)?.[1].split(" ") ?? RUN_BUNDLE;
}

/** One line of the report. A file in `rows/` exports a list of these, and `main.ts` names the list. */
export interface Row {
  name: string;
  work: string;
  run(bench: Bench): Promise<Outcome>;
}

export interface Outcome {
  /** The first is the subject, and the ratios compare it with each of the others. */
  timings?: Timing[];
  /** Findings that are not times. */
  notes?: string[];
}

export interface Settings {
  /** Where the trees are. One that is there already is used again. */
  dir: string;
  /** Where this run's bundle and executable go. */
  builds: string;
  /** Overrides each row's own number of rounds. */
  rounds?: number;
  /** What the sizes of synthetic trees are divided by. */
  shrink: number;
  /** The tools to compare with, and the most sources that each is given. */
  rivals: Map<string, number>;
  /** Another bundle of rscons, to compare with wherever there are rivals. */
  baseline?: string;
  testRuntime: boolean;
}

/** Gives a row its trees and its contenders. */
export class Bench {
  constructor(readonly settings: Settings) {}

  /** A row's number of rounds, after `--rounds`. */
  rounds(usual: number): number {
    return this.settings.rounds ?? usual;
  }

  /** A row's number of sources, after `--shrink`. */
  size(sources: number): number {
    return Math.ceil(sources / this.settings.shrink);
  }

  async tree(name: string, program: string, write: (dir: string) => unknown): Promise<Tree> {
    return { dir: await once(join(this.settings.dir, name), write), program };
  }

  /** A row that would spoil the shared tree for others gives a `label` of its own. */
  async synthetic(size: number, label = "synthetic"): Promise<Required<Tree>> {
    const sources = this.size(size);
    return { ...await this.tree(`${label}-${sources}`, "app", (dir) => writeSyntheticTree(dir, sources)), sources };
  }

  /** The words that start the bundle. */
  async bundleCommand(): Promise<string[]> {
    return [Deno.execPath(), ...RUN_BUNDLE, await this.#bundle()];
  }

  async rscons(tree: Tree, name = "rscons"): Promise<Contender> {
    return { name, command: [...await this.bundleCommand(), "-j2"], env: this.#denoEnv, tree, output: "build" };
  }

  /** rscons where it cannot skip the script. */
  async evaluating(tree: Tree): Promise<Contender> {
    const rscons = await this.rscons(tree, "rscons, script evaluated");
    return { ...rscons, env: { ...rscons.env, RSCONS_SKIP_SCRIPT: "off" } };
  }

  async executable(tree: Tree): Promise<Contender> {
    const { builds, testRuntime } = this.settings;
    const path = await once(join(builds, "executable"), async (draft) => {
      await compile(await this.#bundle(), draft, { testRuntime });
    });
    return { name: "rscons, compiled", command: [path, "-j2"], env: this.#denoEnv, tree, output: "build" };
  }

  emptyDeno(tree: Tree): Contender {
    const file = join(this.settings.builds, "empty");
    writeFile(file, "");
    return { name: "empty deno run", command: [Deno.execPath(), ...RUN_BUNDLE, file], env: this.#denoEnv, tree };
  }

  rivals(tree: Tree, only = BUILD_TOOLS): Contender[] {
    const { baseline, rivals } = this.settings, output = "out-baseline";
    const tools = [...rivals].filter(([name, most]) => only.includes(name) && (tree.sources ?? 0) <= most)
      .map(([name]) => ({ name, command: commandOf(name), tree, output: `out-${name}` }));
    if (baseline === undefined) return tools;
    const command = [Deno.execPath(), ...runWordsOf(baseline), baseline, "-j2", "-b", output];
    return [{ name: "baseline", command, env: this.#denoEnv, tree, output }, ...tools];
  }

  /** rscons, then its rivals. */
  async everyone(tree: Tree): Promise<Contender[]> {
    return [await this.rscons(tree), ...this.rivals(tree)];
  }

  /** For work on which the slower rivals would take minutes and show nothing new. */
  async besideNinja(tree: Tree): Promise<Contender[]> {
    return [await this.rscons(tree), ...this.rivals(tree, ["ninja"])];
  }

  /** Deno reads through its cache's log at every start, so a cache that other work has filled would skew the ratios. */
  get #denoEnv(): Record<string, string> {
    const { builds } = this.settings;
    return { DENO_DIR: join(builds, "deno"), XDG_CACHE_HOME: join(builds, "cache") };
  }

  #bundle(): Promise<string> {
    return once(join(this.settings.builds, "rscons"), bundle);
  }
}
