import type { FileId } from "../../engine/files/files.ts";
import { BuildStep, type PlanningBuilder } from "../../env/steps/build_step.ts";
import type { Builder, Language } from "../../env/types.ts";
import { linkedAt } from "../../env/usage/library_graph.ts";
import { Usage } from "../../env/usage/usage.ts";
import { isOutside } from "../../system/fs/paths.ts";
import { isForeignLinkerInput, isVersionedSharedLibrary } from "../../toolchains/suffixes.ts";
import { briefSources, define, requireSources } from "../define.ts";
import { mayUseModules, noteSource } from "../modules/groups.ts";
import { withModules } from "../modules/plan.ts";
import { adaptCompileToLdc } from "./d_compiler.ts";
import { distinction } from "./distinction.ts";
import { CXX, D, Suffixes } from "./languages.ts";
import { withPrecompiledAndUnity } from "./large_builds.ts";
import { endsInSharedLibrary } from "./position_independent.ts";
import { useInterfaces } from "./precompile.ts";
import { takesHeader } from "./precompiled_header.ts";
import { refuseSourceAsTarget } from "./target_check.ts";

/** Any object of a program or a library may import a generated module of it, and so waits for that. */
function holdBackImporters({ node: { movable, parent, sources: [module] }, scope }: BuildStep): void {
  if (movable && scope.engine.graph.producerOf(module)) parent!.after = [...parent!.after, module];
}

function objectBuilder(name: string, shared: boolean): Builder {
  const builder: PlanningBuilder = define({
    name,
    traits: { compiles: true },
    setup(step) {
      if (!step.language) {
        const suffixes = new Suffixes(step.callVars);
        refuseSourceAsTarget(step, suffixes);
        requireSources(step);
        step.language = suffixes.require(name, step.sources[0]);
      }
      if (step.language === CXX) noteSource(step.scope.engine, step.files.names[step.node.sources[0]]);
    },
    describe: (step) => `${step.language!.description ?? "Compiling"} ${briefSources(step)}${distinction(step)}`,
    command(step) {
      const language = step.language!;
      if (language === D) {
        adaptCompileToLdc(step);
        useInterfaces(step);
        holdBackImporters(step);
      }
      return (shared || endsInSharedLibrary(step) ? language.sharedCommand : undefined) ?? language.command;
    },
  });
  builder.refine = (step, expanded) => {
    const template = withPrecompiledAndUnity(step, expanded);
    return step.language === CXX ? withModules(step, template) : template;
  };
  builder.plansAlike = (step) =>
    step.language !== D && !takesHeader(step) && !(step.language === CXX && mayUseModules(step));
  return builder;
}

export const object: Builder = objectBuilder("Object", false);
export const sharedObject: Builder = objectBuilder("SharedObject", true);

/** Tells what a linker or an archiver takes as it is. */
function linkableTest(step: BuildStep): (file: FileId) => boolean {
  const suffixes = step.callVars.words(["${OBJSUFFIX}", "${LIBSUFFIX}", "${SHLIBSUFFIX}"]).filter(Boolean);
  const { files, graph } = step.scope.engine;
  return (file) => {
    const name = files.names[file],
      producer = graph.producerOf(file),
      { compiles, links, archives } = producer?.traits ?? {};
    if (!files.isPath(file) || compiles || links || archives || (producer && Usage.of(producer).kind)) return true;
    return suffixes.some((suffix) => name.endsWith(suffix)) || isVersionedSharedLibrary(name) ||
      isForeignLinkerInput(name);
  };
}

/** Registers an object for each of a step's sources that needs compiling, and puts it in the source's place. */
export function compileSources(step: BuildStep, shared: boolean, isDirect?: (language: Language) => boolean): void {
  const { files, scope, callVars, node } = step, suffixes = new Suffixes(callVars), isLinkable = linkableTest(step);
  refuseSourceAsTarget(step, suffixes);
  const [suffix = ".o"] = callVars.words("${OBJSUFFIX}");
  const folder = shared ? "o/_shared" : "o", prefix = scope.mirrored(folder, "");
  const objects = [...step.objects], before = objects.length, seen = new Set<FileId>();
  const compile = (source: FileId, language: Language): FileId => {
    const path = files.names[source];
    const stem = !shared && scope.holds(path) ? path : isOutside(path) ? scope.mirrored(folder, path) : prefix + path;
    const target = files.id(stem + suffix);
    const made = new BuildStep(callVars, shared ? sharedObject : object, target, [source], undefined);
    made.language = language;
    made.node.movable = true;
    made.node.parent = node;
    if (stem === path) made.node.fallbackTarget = scope.mirrored(folder, path) + suffix;
    objects.push(made.register());
    return target;
  };
  // A library is named again where archives need each other.
  const counts = (source: FileId): unknown =>
    seen.size < seen.add(source).size || linkedAt(scope.engine, source) !== undefined;
  step.objects = objects;
  node.sources = node.sources.filter(counts).map((source) => {
    const language = files.isPath(source) ? suffixes.find(files.names[source]) : undefined;
    if (language ? isDirect?.(language) : isLinkable(source)) return source;
    return compile(source, language ?? suffixes.require(step.builder, files.names[source]));
  });
  if (node.traits.archives) step.usage.hasOnlyOwnObjects = objects.length - before === node.sources.length;
}
