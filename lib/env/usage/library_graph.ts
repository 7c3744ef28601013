import type { Engine } from "../../engine/engine.ts";
import type { FileId } from "../../engine/files/files.ts";
import type { CallSite } from "../../system/call_site.ts";
import { isArchivePath, isSharedLibraryPath } from "../../toolchains/library_names.ts";
import { componentsFrom, TransitiveValues } from "./components.ts";
import { isLinkVariable, type Setting, settingsOf } from "./settings.ts";
import { Usage, type VarsUse } from "./usage.ts";

/** A library of this build, or a library file that no step has as its target. */
export type Linked = Usage | FileId;

/** One library that a step uses. */
export interface Edge {
  readonly to: Linked;
  readonly exported: boolean;
  readonly site?: CallSite;
}

export const isBuilt = (linked: Linked): linked is Usage => typeof linked !== "number";

/** Whether what it only uses has to reach its users' links, since it is not linked itself. */
export const passesOnAll = ({ kind }: Usage): boolean => kind !== "shared";

/** What a source stands for, if it is a library or an object that uses some. */
export function linkedAt({ files, graph }: Engine, file: FileId): Linked | undefined {
  const maker = graph.makerOf(file);
  if (maker?.movable) return undefined;
  const usage = maker && (maker.target === file || !graph.producerOf(file)) ? Usage.of(maker) : undefined;
  if (usage && (usage.kind || (maker!.traits.compiles && usage.declared.length > 0))) return usage;
  if (maker?.traits.links && Usage.of(maker).importLibrary === file) return Usage.of(maker);
  const name = files.names[file];
  return files.isPath(file) && (isArchivePath(name) || isSharedLibraryPath(name)) ? file : undefined;
}

export function filesOf(linked: Linked): readonly FileId[] {
  if (!isBuilt(linked)) return [linked];
  return linked.provided?.files ?? (linked.kind ? [linked.node.target] : []);
}

/** The same, with an import library in place of a DLL. */
export function filesToLink(linked: Linked): readonly FileId[] {
  return isBuilt(linked) && linked.importLibrary !== undefined ? [linked.importLibrary] : filesOf(linked);
}

const isForLinks = ({ name }: Setting): boolean => isLinkVariable(name);

function cached<K, V>(cache: Map<K, V>, key: K, make: () => V): V {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key)!;
}

/** What follows from the `uses` and `exports` of a project's steps. It serves for one round of planning. */
export class LibraryGraph {
  static readonly #latest = new WeakMap<Engine, LibraryGraph>();
  readonly #changes = Usage.changes;
  readonly #round: number;
  readonly #edges = new Map<Usage, Edge[]>();
  readonly #orders = new Map<Usage, Linked[][]>();
  readonly #linkSettings = new Map<Usage, Setting[]>();
  readonly #passedOn = new Map<VarsUse, Setting[]>();
  /** Equal settings are one object, so that what a thousand libraries all export is held once. */
  readonly #settings = new Map<string, Setting>();
  readonly #exports = new TransitiveValues<Usage, Setting>(
    (usage) => this.edgesOf(usage).filter(({ exported }) => exported).map(({ to }) => to).filter(isBuilt),
    (usage) => this.passedOn(usage, false).filter(({ name }) => !isLinkVariable(name)),
  );
  readonly #derived = new Map<unknown, unknown>();

  private constructor(readonly engine: Engine) {
    this.#round = engine.graph.round;
  }

  static of(engine: Engine): LibraryGraph {
    let graph = this.#latest.get(engine);
    if (!graph || graph.#round !== engine.graph.round || graph.#changes !== Usage.changes) {
      this.#latest.set(engine, graph = new LibraryGraph(engine));
    }
    return graph;
  }

  /** What `make` works out from this graph, once. */
  derived<T>(make: (graph: LibraryGraph) => T): T {
    return cached(this.#derived, make, () => make(this)) as T;
  }

  /** The libraries among its sources, and then those that it was told to use. */
  edgesOf(usage: Usage): readonly Edge[] {
    return cached(this.#edges, usage, () => {
      const { links, archives } = usage.node.traits, edges: Edge[] = [];
      for (
        let i = 0, sources = (links || archives) && !usage.hasOnlyOwnObjects ? usage.writtenSources : [];
        i < sources.length;
        i++
      ) {
        const to = linkedAt(this.engine, sources[i]);
        if (to !== undefined) edges.push({ to, exported: false });
      }
      for (const use of usage.declared) if ("library" in use) edges.push({ ...use, to: use.library });
      return edges;
    });
  }

  librariesOf(usage: Usage): Usage[] {
    return this.edgesOf(usage).map(({ to }) => to).filter(isBuilt);
  }

  /** The settings that a library's own calls give to its users; with `all`, also those of its `uses`. */
  passedOn(usage: Usage, all: boolean): Setting[] {
    return usage.declared.flatMap((use) => "vars" in use && (all || use.exported) ? this.settingsFrom(usage, use) : []);
  }

  /** The settings that one item gives to a library's users. */
  settingsFrom(usage: Usage, use: VarsUse): Setting[] {
    const shared = (setting: Setting): Setting =>
      Array.isArray(setting.value) ? cached(this.#settings, JSON.stringify(setting), () => setting) : setting;
    return cached(this.#passedOn, use, () => settingsOf(use, usage.vars, true).map(shared));
  }

  /** All that a step gets but for the variables of links, in the order of its calls. */
  compileSettings(usage: Usage): Setting[] {
    const declared = new Set(usage.declared.map((use) => "library" in use && use.library));
    const amongSources = this.librariesOf(usage).filter((library) => !declared.has(library));
    const settings = [
      ...usage.declared.flatMap((use) =>
        "library" in use ? this.#exports.of(use.library) : settingsOf(use, usage.vars, false)
      ),
      ...amongSources.flatMap((library) => this.#exports.of(library)),
    ];
    // In a cycle of archives, a step's own exports come back to it.
    const own = new Set(this.passedOn(usage, false));
    return [...new Set(settings)].filter((setting) => !isLinkVariable(setting.name) && !own.has(setting));
  }

  /** What a step gets for the variables of links. A library that several need stands after the last of them. */
  linkSettings(usage: Usage): Setting[] {
    const own = usage.declared.flatMap((use) => "vars" in use ? settingsOf(use, usage.vars, false) : []);
    const inherited = this.linkOrder(usage).flat().filter(isBuilt)
      .flatMap((library) => this.#forLinks(library));
    const last = new Map(inherited.map((setting, i) => [setting, i]));
    return [...own.filter(isForLinks), ...inherited.filter((setting, i) => last.get(setting) === i)];
  }

  #forLinks(library: Usage): Setting[] {
    return cached(this.#linkSettings, library, () => this.passedOn(library, passesOnAll(library)).filter(isForLinks));
  }

  /** The libraries that a step links, each before those that it needs. Those that need each other form one group. */
  linkOrder(root: Usage): readonly (readonly Linked[])[] {
    return cached(this.#orders, root, () => {
      const needs = new Map<Linked, Linked[]>([[root, []]]), implied: [Linked, Linked][] = [];
      for (const [linked, list] of needs) {
        if (!isBuilt(linked)) continue;
        const all = linked === root || passesOnAll(linked);
        for (const { to, exported } of this.edgesOf(linked)) if ((all || exported) && to !== root) list.push(to);
        for (const to of list) if (!needs.has(to)) needs.set(to, []);
        addImpliedNeeds(list, implied);
      }
      for (const [from, to] of implied) needs.get(from)!.push(to);
      // Reversing twice leaves libraries that do not need each other in the order in which they were written.
      const ranks = new Map([...needs.keys()].map((linked, rank) => [linked, rank]));
      return componentsFrom<Linked>(root, (linked) => needs.get(linked)!.toReversed()).reverse().slice(1)
        .map((group) => group.sort((a, b) => ranks.get(a)! - ranks.get(b)!));
    });
  }
}

/** A library may need any file that is written after it, and one that is named twice forms a cycle with those between. */
function addImpliedNeeds(list: readonly Linked[], implied: [Linked, Linked][]): void {
  const lastPlaces = new Map(list.map((linked, i) => [linked, i]));
  const nextFile: Linked[] = [];
  for (let i = list.length - 1; i > 0; i--) nextFile[i - 1] = isBuilt(list[i]) ? nextFile[i] : list[i];
  for (let i = 0, cycleEnd = 0; i < list.length; i++) {
    const linked = list[i];
    if (!isBuilt(linked) || linked.kind === "archive") cycleEnd = Math.max(cycleEnd, lastPlaces.get(linked)!);
    if (i < cycleEnd) implied.push([linked, list[i + 1]]);
    if (nextFile[i] !== undefined) implied.push([linked, nextFile[i]]);
  }
}

/** For a step whose builder knows nothing of libraries: a link gets them as sources, and a command depends on them. */
export function takeLibraries(usage: Usage): void {
  const { node } = usage, { links, archives, compiles } = node.traits;
  if (archives || (compiles && !links)) return;
  const files = LibraryGraph.of(usage.vars.scope.engine).linkOrder(usage).flat().flatMap(links ? filesToLink : filesOf);
  if (links) usage.replaceSources([...new Set([...node.sources, ...files])]);
  else node.depends = [...new Set([...node.depends, ...files])];
}
