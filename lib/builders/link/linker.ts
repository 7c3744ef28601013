import type { BuildStep } from "../../env/steps/build_step.ts";
import { toolchainOf } from "../../env/toolchain_of.ts";
import type { Language, OneOrMany } from "../../env/types.ts";
import { TransitiveValues } from "../../env/usage/components.ts";
import { isBuilt, LibraryGraph, passesOnAll } from "../../env/usage/library_graph.ts";
import { Usage } from "../../env/usage/usage.ts";
import { isLauncher } from "../../toolchains/launchers.ts";
import { isBareLinker, type LinkDriver } from "../../toolchains/shared_libraries.ts";
import { isCompiler, toolKindOf } from "../../toolchains/tool_kind.ts";
import { adaptLinkToLdc, usesLdc } from "../compile/d_compiler.ts";
import { C, CXX, D } from "../compile/languages.ts";
import { copy } from "../files/copy.ts";
import { templatesOf } from "./command_words.ts";
import { linkedLibraries, namedBuiltLibraries, refuseSharedCycle, stepOf } from "./libraries.ts";

function languagesOfLibraries(libraries: LibraryGraph): TransitiveValues<Usage, Language> {
  const { graph } = libraries.engine, isCopy = (step: BuildStep): boolean => step.kind === copy;
  /** Of objects that follow each other and have one language, the first stands for all. */
  const makers = ({ writtenSources }: Usage): BuildStep[] => {
    const found: BuildStep[] = [];
    for (let i = 0, last: BuildStep | undefined; i < writtenSources.length; i++) {
      const maker = graph.makerOf(writtenSources[i])?.owner as BuildStep | undefined;
      if (maker && (!maker.node.movable || maker.language !== last?.language)) found.push(last = maker);
    }
    return found;
  };
  return new TransitiveValues(
    (usage) => {
      const through = makers(usage).filter((maker) => isCopy(maker) || (isCopy(stepOf(usage)) && maker.usage.kind));
      return [...libraries.librariesOf(usage), ...through.map(({ usage }) => usage)];
    },
    (usage) =>
      [...new Set([stepOf(usage), ...makers(usage)].map(({ language }) => language))].filter((language) =>
        language !== undefined
      ),
    (members) => refuseSharedCycle(libraries, members),
  );
}

/** The languages of a library's objects, and of those in the libraries that it uses. */
export function languagesIn(usage: Usage): readonly Language[] {
  return LibraryGraph.of(usage.vars.scope.engine).derived(languagesOfLibraries).of(usage);
}

/** The languages of the objects that a link takes, also inside the libraries of this build. */
function linkedLanguages(step: BuildStep): Set<Language> {
  const named = namedBuiltLibraries(step).flatMap((file) => step.scope.engine.graph.makerOf(file) ?? []);
  return new Set([step.usage, ...named.map(Usage.of)].flatMap(languagesIn));
}

/** A D compiler does not link it by itself. */
export function addCxxRuntime(step: BuildStep, languages: Set<Language> = linkedLanguages(step)): void {
  const { cxxRuntime } = toolchainOf(step).system;
  if (languages.has(CXX) && cxxRuntime) step.addWords("LIBS", [cxxRuntime]);
}

/** Whether D is among a link's own objects or in its archives, and not only in the shared libraries that it loads. */
function holdsD(step: BuildStep): boolean {
  const { graph } = step.scope.engine;
  const named = namedBuiltLibraries(step).map((file) => Usage.of(graph.makerOf(file)!));
  const parts = [...linkedLibraries(step).flat().filter(isBuilt), ...named].filter(passesOnAll);
  return parts.some((usage) => languagesIn(usage).includes(D)) ||
    step.node.sources.some((file) => (graph.makerOf(file)?.owner as BuildStep | undefined)?.language === D);
}

/** Sets the step's `LD` or `SHLD`, unless the script has. */
export function chooseLinker(step: BuildStep, shared: boolean): void {
  const variable = shared ? "SHLD" : "LD", languages = linkedLanguages(step);
  if (step.expand(`\${${variable}}`) === "") {
    // ldc2 cannot link a shared library that has no D module.
    if (shared && languages.has(D) && usesLdc(step) && !holdsD(step)) languages.delete(D);
    const linkerOf = (language: Language): string | undefined =>
      (shared ? language.sharedLinker : undefined) ?? language.linker;
    const others = [...languages].filter((language) => language !== C && linkerOf(language));
    const chosen = [D, CXX].find((language) => languages.has(language)) ?? others[0] ?? C;
    step.vars[variable] = linkerOf(chosen);
    if (chosen === D) addCxxRuntime(step, languages);
  }
  adaptLinkToLdc(step, `\${${variable}}`);
}

/** Undefined for a program of the script's own choice, whose options are not known. */
export function driverOf(step: BuildStep, command: OneOrMany<string>): LinkDriver | undefined {
  const [first = "", second = ""] = step.expandList(templatesOf(step, command).slice(0, 2));
  const program = isLauncher(first) ? second : first;
  const isOneOf = (...names: string[]): boolean => names.some((name) => step.expandList(`\${${name}}`)[0] === first);
  if (toolKindOf(program) === "ldc" || (isOneOf("LD", "SHLD", "DC", "SHDC") && step.expand("${LD:-o}") === "-of")) {
    return "ldc";
  }
  if (isBareLinker(program)) return "linker";
  return isCompiler(program) || isOneOf("CC", "CXX", "SHCC", "SHCXX") ? "compiler" : undefined;
}
