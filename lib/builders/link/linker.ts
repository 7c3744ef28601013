import type { FileId } from "../../engine/files/files.ts";
import type { Step as Node } from "../../engine/graph/step.ts";
import type { BuildStep } from "../../env/steps/build_step.ts";
import type { Language } from "../../env/types.ts";
import { childOf } from "../../system/fs/paths.ts";
import { isLibraryPath } from "../../toolchains/suffixes.ts";
import { nativeTarget } from "../../toolchains/targets.ts";
import { adaptLinkToLdc } from "../compile/d_compiler.ts";
import { C, CXX, D } from "../compile/languages.ts";
import { copy } from "../files/copy.ts";

function namedLibraries(step: BuildStep): FileId[] {
  const folders = step.expandList("${LIBPATH}");
  return step.expandList("${LIBS}").flatMap((name) => {
    if (isLibraryPath(name)) return [name];
    const names = name[0] === ":" ? [name.slice(1)] : nativeTarget.libraryNames(name);
    return folders.flatMap((folder) => names.map((each) => childOf(folder, each)));
  }).map((path) => step.files.path(path));
}

/** The languages of the objects that a link takes, also inside the libraries of this build. */
function linkedLanguages(step: BuildStep): Set<Language> {
  const { graph } = step.scope.engine, languages = new Set<Language>(), libraries = new Set<Node>();
  const visit = (file: FileId): void => {
    const producer = graph.makerOf(file);
    if (!producer) return;
    const { language, kind } = producer.owner as BuildStep;
    if (language) languages.add(language);
    if (producer.traits.archives || producer.traits.links || kind === copy) libraries.add(producer);
  };
  step.node.sources.forEach(visit);
  namedLibraries(step).forEach(visit);
  for (const library of libraries) library.sources.forEach(visit);
  return languages;
}

/** A D compiler does not link it by itself. */
export function addCxxRuntime(step: BuildStep, languages: Set<Language> = linkedLanguages(step)): void {
  if (languages.has(CXX)) step.addWords("LIBS", [nativeTarget.cxxRuntime]);
}

/** Sets the step's `LD` or `SHLD`, unless the script has. */
export function chooseLinker(step: BuildStep, shared: boolean): void {
  const variable = shared ? "SHLD" : "LD", languages = linkedLanguages(step);
  if (step.expand(`\${${variable}}`) === "") {
    const linkerOf = (language: Language): string | undefined =>
      (shared ? language.sharedLinker : undefined) ?? language.linker;
    const others = [...languages].filter((language) => language !== C && linkerOf(language));
    const chosen = [D, CXX].find((language) => languages.has(language)) ?? others[0] ?? C;
    step.vars[variable] = linkerOf(chosen);
    if (chosen === D) addCxxRuntime(step, languages);
  }
  adaptLinkToLdc(step, `\${${variable}}`);
}
