import { RsconsError } from "../../lib/system/errors.ts";
import { join } from "../../lib/system/std/path.ts";
import { remove, sha256 } from "../shared/files.ts";

export interface Tree {
  dir: string;
  /** The name of the program in each tool's output folder. */
  program: string;
  /** How many sources a synthetic tree has. */
  sources?: number;
}

/** One tool at work in one tree. */
export interface Contender {
  name: string;
  command: string[];
  env?: Record<string, string>;
  tree: Tree;
  /** The folder that it builds into, if it builds anything. */
  output?: string;
}

/** Removes all that the tool has built or remembers. The Makefile makes no folders, so make keeps its own. */
export function forget({ name, tree, output }: Contender): void {
  const removeFiles = (folder: string) => {
    for (const entry of Deno.readDirSync(folder)) (entry.isDirectory ? removeFiles : remove)(join(folder, entry.name));
  };
  if (output) (name === "make" ? removeFiles : remove)(join(tree.dir, output));
  if (name === "scons") remove(join(tree.dir, ".sconsign.dblite"));
}

/** Fails unless all that built in one tree made the same program, byte for byte. */
export async function checkSameProgram(contenders: Contender[]): Promise<void> {
  const firstInTree = new Map<string, { name: string; sum: string }>();
  for (const { name, tree, output } of contenders) {
    if (!output) continue;
    const sum = await sha256(join(tree.dir, output, tree.program));
    const first = firstInTree.get(tree.dir) ?? { name, sum };
    if (first.sum !== sum) throw new RsconsError(`${first.name} and ${name} made different programs in ${tree.dir}.`);
    firstInTree.set(tree.dir, first);
  }
}
