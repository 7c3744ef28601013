import { BuildStep } from "../env/build_step.ts";
import type { Builder } from "../env/types.ts";
import { RsconsError } from "../system/errors.ts";
import { childOf, isBelow } from "../system/paths.ts";
import { usesLdc } from "./d_compiler.ts";
import { briefSources, define, requireSources } from "./define.ts";

export const precompile: Builder = define({
  name: "Precompile",
  setup: requireSources,
  describe: (step) => `Precompiling ${briefSources(step)}`,
  command: (step) => usesLdc(step) ? "${DPC_CMD:ldc}" : "${DPC_CMD:gdc}",
});

function addInterface(object: BuildStep, target: string): void {
  const { files, node } = object, file = files.id(target), holder = object.place.host.engine.graph.producerOf(file);
  // Objects of one module with different flags share its interface.
  if (holder?.sources[0] === node.sources[0]) return;
  if (holder) {
    throw new RsconsError(
      `${object.sources[0]} and ${holder.sources.map((source) => files.label(source))} would both have the ` +
        `interface ${target}. Build them in environments with different names.`,
    );
  }
  const step = new BuildStep(object.layer, precompile, file, [...node.sources], undefined);
  // Like the object, it waits for what its program or library is built after.
  step.node.movable = true;
  step.node.parent = node.parent;
  step.register();
}

/** With `D_PRECOMPILE`, lets an object of a program or a library import interfaces, and gives its own module one. */
export function useInterfaces(object: BuildStep): void {
  const { files, place, node } = object, { sweptFolders } = place.host.engine;
  if (!node.movable || node.prepared === 2 || !object.lookUp("D_PRECOMPILE")) return;
  const root = childOf(place.buildRoot, "pc"), [source] = object.sources;
  const folder = object.expandList("${D_IMPORT_PATH}").map((path) => files.names[files.path(path)])
    .filter((path) => isBelow(source, path)).sort((a, b) => b.length - a.length).at(0);
  if (folder !== undefined) {
    addInterface(object, childOf(root, source.slice(childOf(folder, "").length).replace(/\.[^./]*$/, ".di")));
  }
  object.vars.D_IMPORT_PATH = ["^/pc", object.vars.D_IMPORT_PATH ?? []].flat();
  if (!sweptFolders.includes(root)) sweptFolders.push(root);
}
