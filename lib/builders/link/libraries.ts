// Which libraries a link takes, and in which order.
import type { FileId } from "../../engine/files/files.ts";
import { asArgument } from "../../engine/graph/command.ts";
import type { BuildStep } from "../../env/steps/build_step.ts";
import { isBuiltIn } from "../../env/steps/built_in.ts";
import { toolchainOf } from "../../env/toolchain_of.ts";
import type { OneOrMany } from "../../env/types.ts";
import { type Edge, isBuilt, LibraryGraph, type Linked, linkedAt } from "../../env/usage/library_graph.ts";
import type { Usage } from "../../env/usage/usage.ts";
import { asTemplate } from "../../env/vars/expander.ts";
import { describeCallSite } from "../../system/call_site.ts";
import { RsconsError } from "../../system/errors.ts";
import { linkerWords } from "../../toolchains/gnu/arguments.ts";
import { frameworkCandidates } from "../../toolchains/gnu/frameworks.ts";
import { isArchivePath } from "../../toolchains/library_names.ts";
import { librariesMadeHere } from "../../toolchains/library_search.ts";
import { forDriver, groupMarks, type LinkDriver } from "../../toolchains/shared_libraries.ts";
import { isDefault } from "../define.ts";
import { wordsBesideSources } from "./command_words.ts";
import { usesMsvcLinker } from "./windows.ts";

export const stepOf = (usage: Usage): BuildStep => usage.node.owner as BuildStep;

/** The libraries of this build that `LIBS` and `LIBPATH` may stand for. */
export function namedBuiltLibraries(step: BuildStep): FileId[] {
  const { graph, files } = step.scope.engine;
  const { system } = toolchainOf(step);
  return librariesMadeHere(graph, files, step.expandList("${LIBPATH}"), step.expandList("${LIBS}"), system);
}

/** Has a link wait for the frameworks that its flags name and that this build makes. */
export function awaitBuiltFrameworks(step: BuildStep, command: OneOrMany<string>): void {
  const { node, files, scope: { engine: { graph } } } = step;
  const made = frameworkCandidates(linkerWords(wordsBesideSources(step, command))).map((path) => files.path(path))
    .filter((file) => (graph.makerOf(file) ?? node) !== node);
  if (made.length > 0) node.depends = [...new Set([...node.depends, ...made])];
}

/** Whether an archive takes in the archives among its sources, as a thin one does and a script's own command may. */
export function mergesArchives(step: BuildStep): boolean {
  if (!isBuiltIn(step.kind) || !isDefault(step, "ARCMD")) return true;
  return step.expandList("${ARFLAGS}").some((flags) =>
    flags === "--thin" || flags === "/llvmlibthin" || /^-?[a-zA-Z]*[TL]/.test(flags)
  );
}

/** The libraries that a step links, in groups, less the archives that another has taken in. */
export function linkedLibraries(step: BuildStep): Linked[][] {
  const graph = LibraryGraph.of(step.scope.engine), order = graph.linkOrder(step.usage), merged = new Set<Linked>();
  for (const library of order.flat().filter(isBuilt)) {
    const inner = library.node.traits.archives ? graph.edgesOf(library).filter(({ site }) => !site) : [];
    if (inner.length === 0 || !mergesArchives(stepOf(library))) continue;
    for (const { to } of inner) {
      if (isBuilt(to) ? to.kind === "archive" : isArchivePath(step.files.names[to])) merged.add(to);
    }
  }
  for (const { to } of graph.edgesOf(step.usage)) merged.delete(to);
  return order.map((group) => group.filter((linked) => !merged.has(linked)));
}

/** A step's sources without its libraries. */
export function ownSources(step: BuildStep): FileId[] {
  if (step.usage.hasOnlyOwnObjects) return step.node.sources.slice();
  return step.node.sources.filter((file) => {
    const linked = linkedAt(step.scope.engine, file);
    return linked === undefined || (isBuilt(linked) && !linked.kind);
  });
}

/** Puts these groups of libraries after the step's other sources. */
export function linkInOrder(step: BuildStep, groups: readonly (readonly FileId[])[], driver?: LinkDriver): void {
  const own = ownSources(step), marks = usesMsvcLinker(step) ? undefined : groupMarks(toolchainOf(step));
  if (marks && (driver === undefined || driver === "ldc")) {
    // With no way to mark a group, repeating it resolves a chain of references that goes round it that often.
    const repeated = groups.flatMap((group) => Array(group.length > 1 ? 3 : 1).fill(group).flat());
    return step.usage.replaceSources([...own, ...repeated]);
  }
  step.usage.replaceSources([...new Set([...own, ...groups.flat()])]);
  if (!marks || !driver || groups.every((group) => group.length < 2)) return;
  const words = (files: readonly FileId[]): string[] =>
    files.filter((file) => step.files.isPath(file)).map((file) => asTemplate(asArgument(step.files.names[file])));
  const [start, end] = marks.map((mark) => forDriver(driver, [mark]));
  step.vars._SOURCES = [words(own), groups.map((each) => each.length > 1 ? [start, words(each), end] : words(each))]
    .flat(3);
}

/** Refuses libraries that all need each other, if one of them is shared. */
export function refuseSharedCycle(graph: LibraryGraph, members: readonly Usage[]): void {
  const shared = members.find(({ kind }) => kind === "shared"), inCycle = new Set(members);
  if (!shared) return;
  const reachedBy = new Map<Usage, { from: Usage; edge: Edge }>(), queue = [shared];
  for (const from of queue) {
    for (const edge of graph.edgesOf(from)) {
      if (!isBuilt(edge.to) || !inCycle.has(edge.to) || reachedBy.has(edge.to)) continue;
      reachedBy.set(edge.to, { from, edge });
      queue.push(edge.to);
    }
  }
  const way = [reachedBy.get(shared)!];
  while (way.at(-1)!.from !== shared) way.push(reachedBy.get(way.at(-1)!.from)!);
  const labels = [shared, ...way.map(({ from }) => from)].reverse().map(({ node }) => node.label);
  if (labels.length > 22) labels.splice(10, labels.length - 20, "...");
  const error = new RsconsError(
    `A shared library cannot be in a cycle of libraries: ${labels.join(" -> ")}. ` +
      "Make them one library, move what both need into a third, or make all of them archives with Library.",
  );
  // A library that uses a later one closes the cycle.
  const closing = way.find(({ from, edge }) => edge.site && from.node.index < (edge.to as Usage).node.index);
  error.location = describeCallSite(closing?.edge.site, graph.engine.files.root);
  throw error;
}
