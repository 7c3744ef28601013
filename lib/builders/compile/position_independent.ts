// An archive that ends in a shared library is compiled for it.
import type { Engine } from "../../engine/engine.ts";
import type { Step as Node } from "../../engine/graph/step.ts";
import type { BuildStep } from "../../env/steps/build_step.ts";
import { isBuilt, LibraryGraph, passesOnAll } from "../../env/usage/library_graph.ts";
import { Usage } from "../../env/usage/usage.ts";
import { namedBuiltLibraries } from "../link/libraries.ts";

const sharedLibraries = new WeakMap<Engine, BuildStep[]>();

export function noteSharedLibrary(step: BuildStep): void {
  const { engine } = step.scope;
  if (!sharedLibraries.get(engine)?.push(step)) sharedLibraries.set(engine, [step]);
}

/** The archives that shared libraries take in, and the objects that the script gave to those. */
function partsOfSharedLibraries(libraries: LibraryGraph): Set<Node> {
  const { graph } = libraries.engine, archives = new Set<Usage>(), parts = new Set<Node>();
  const add = (usage: Usage): unknown => passesOnAll(usage) && archives.add(usage);
  for (const step of sharedLibraries.get(libraries.engine)!) {
    libraries.linkOrder(step.usage).flat().filter(isBuilt).forEach(add);
    for (const file of namedBuiltLibraries(step)) add(Usage.of(graph.makerOf(file)!));
  }
  for (const { node } of archives) {
    if (!node.traits.archives) continue;
    parts.add(node);
    for (const maker of node.sources.map((file) => graph.producerOf(file))) {
      if (maker && !maker.movable) parts.add(maker);
    }
  }
  return parts;
}

/** For an archive or an object. */
export function endsInSharedLibrary({ node, scope: { engine } }: BuildStep): boolean {
  if (!sharedLibraries.has(engine)) return false;
  return LibraryGraph.of(engine).derived(partsOfSharedLibraries).has(node.movable ? node.parent! : node);
}
