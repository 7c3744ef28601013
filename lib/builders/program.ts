import type { BuildStep } from "../env/build_step.ts";
import type { Builder, OneOrMany } from "../env/types.ts";
import { RsconsError } from "../system/errors.ts";
import { adaptCompileToLdc, adaptLinkToLdc, usesLdc } from "./d_compiler.ts";
import { briefSources, define, requireSources } from "./define.ts";
import { ASSEMBLY, C, CXX, D, Suffixes } from "./languages.ts";
import { chooseLinker } from "./linker.ts";
import { compileSources } from "./object.ts";

function setUpLink(step: BuildStep, shared: boolean): void {
  step.node.links = true;
  if (step.lookUp("direct")) {
    const suffixes = new Suffixes(step.layer);
    step.language = step.sources.map((source) => suffixes.find(source)).find(Boolean);
    step.node.compiles = step.language !== undefined;
  }
  if (!step.language) return compileSources(step, shared);
  if (step.language[shared ? "sharedDirectCommand" : "directCommand"] === undefined) {
    throw new RsconsError(`${step.builder}: the language of ${step.sources[0]} has no command for direct: true.`);
  }
}

function linkCommand(step: BuildStep, shared: boolean): OneOrMany<string> {
  const { language } = step;
  if (!language) {
    chooseLinker(step, shared);
    return shared ? "${SHLDCMD}" : "${LDCMD}";
  }
  if (language === D) {
    adaptCompileToLdc(step);
    adaptLinkToLdc(step, shared ? "${SHDC}" : "${DC}");
    if (usesLdc(step)) step.vars.DFLAGS = [step.vars.DFLAGS ?? [], "--cleanup-obj"].flat();
  } else if ([C, CXX, ASSEMBLY].includes(language) && step.sources.length > 1) {
    // A depfile would keep only the last source's headers; on standard output every source has its rule.
    step.redirection = { depfile: "-" };
  }
  return (shared ? language.sharedDirectCommand : language.directCommand)!;
}

function describeLink(step: BuildStep): string {
  return step.language
    ? `${step.language.description ?? "Compiling"}/Linking ${briefSources(step)}`
    : `Linking ${step.target}`;
}

function splitTarget({ target }: BuildStep): [folder: string, name: string] {
  const at = target.lastIndexOf("/") + 1;
  return [target.slice(0, at), target.slice(at)];
}

export const program: Builder = define({
  name: "Program",
  setup(step) {
    requireSources(step);
    if (!splitTarget(step)[1].includes(".")) step.retarget(step.target + step.expand("${PROGSUFFIX}"));
    setUpLink(step, false);
  },
  describe: describeLink,
  command: (step) => linkCommand(step, false),
});

export const sharedLibrary: Builder = define({
  name: "SharedLibrary",
  setup(step) {
    requireSources(step);
    const [folder, name] = splitTarget(step),
      prefix = step.expand("${SHLIBPREFIX}"),
      suffix = step.expand("${SHLIBSUFFIX}");
    const hasSuffix = name.replace(/(\.\d+)+$/, "").endsWith(suffix) || name.endsWith(suffix);
    step.retarget(folder + (name.startsWith(prefix) ? "" : prefix) + name + (hasSuffix ? "" : suffix));
    setUpLink(step, true);
  },
  describe: describeLink,
  command: (step) => linkCommand(step, true),
});
