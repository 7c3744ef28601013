// A program is unchanged when one of its shared libraries is made anew, and yet does something else.
import type { FileId } from "../../engine/files/files.ts";
import { NONE } from "../../engine/graph/step.ts";
import type { ToolContext } from "../../engine/graph/tools.ts";
import { isExecutable } from "../../system/fs/stat.ts";
import { isSharedLibrary } from "../suffixes.ts";
import type { NamedInputs } from "./named_inputs.ts";

/** The shared libraries of this build that these programs load, however indirectly. */
export function runtimeLibraries(programs: readonly FileId[], context: ToolContext, named: NamedInputs): FileId[] {
  const { files } = context, reached = new Set(programs), libraries: FileId[] = [];
  const isShared = (file: FileId): boolean => isSharedLibrary(files.names[file]);
  for (const file of reached) {
    const maker = context.makerOf(file);
    if (!maker || maker.traits.archives || maker.traits.folder || (maker.traits.compiles && !maker.traits.links)) {
      continue;
    }
    if (isShared(file)) libraries.push(file);
    if (maker.traits.links) {
      const linked = maker.template ? named.ofTemplate(maker.template, true) : NONE;
      for (const input of [...maker.sources, ...linked]) if (isShared(input)) reached.add(input);
    } else if (maker.sources.length === 1 && (!maker.template || isShared(file) || isExecutable(files.names[file]))) {
      // A copy, a link or a stripped program loads what its original does.
      reached.add(maker.sources[0]);
    }
  }
  return libraries;
}
