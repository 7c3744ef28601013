import { BuildStep } from "../../env/steps/build_step.ts";
import type { Builder } from "../../env/types.ts";
import { RsconsError } from "../../system/errors.ts";
import { childOf, isBelow } from "../../system/fs/paths.ts";
import { isDInterface } from "../../toolchains/suffixes.ts";
import { briefSources, define, requireSources } from "../define.ts";
import { usesLdc } from "./d_compiler.ts";

export const precompile: Builder = define({
  name: "Precompile",
  // An interface is written before any import is looked at.
  traits: { readsHeaders: false, readsNeedlessly: true },
  setup: requireSources,
  describe: (step) => `Precompiling ${briefSources(step)}`,
  command: (step) => usesLdc(step) ? "${DPC_CMD:ldc}" : "${DPC_CMD:gdc}",
});

function addInterface(object: BuildStep, target: string): void {
  const { files, node } = object, file = files.id(target), holder = object.scope.engine.graph.producerOf(file);
  // Objects of one module with different flags share its interface.
  if (holder?.sources[0] === node.sources[0]) return;
  if (holder) {
    throw new RsconsError(
      `${object.sources[0]} and ${holder.sources.map((source) => files.label(source))} would both have the ` +
        `interface ${target}. Build them in environments with different names.`,
    );
  }
  const step = new BuildStep(object.callVars, precompile, file, [...node.sources], undefined);
  // Like the object, it waits for what its program or library is built after.
  step.node.movable = true;
  step.node.parent = node.parent;
  step.register();
}

/** With `D_PRECOMPILE`, lets an object of a program or a library import interfaces, and gives its own module one. */
export function useInterfaces(object: BuildStep): void {
  const { files, scope, node } = object, { managedFolders } = scope.engine.graph;
  if (!node.movable || node.plan || !object.lookUp("D_PRECOMPILE")) return;
  const root = childOf(scope.buildRoot, "pc"), [source] = object.sources;
  const folder = object.expandList("${D_IMPORT_PATH}").map((path) => files.names[files.path(path)])
    .filter((path) => isBelow(source, path)).sort((a, b) => b.length - a.length).at(0);
  if (folder !== undefined) {
    addInterface(object, childOf(root, source.slice(childOf(folder, "").length).replace(/\.[^./]*$/, ".di")));
  }
  object.vars.D_IMPORT_PATH = ["^/pc", object.vars.D_IMPORT_PATH ?? []].flat();
  // An interface that no step keeps current would hide its module.
  if (!managedFolders.some(({ path }) => path === root)) {
    managedFolders.push({ path: root, mustBeCurrent: isDInterface });
  }
}
