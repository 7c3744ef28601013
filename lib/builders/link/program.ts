import type { BuildStep } from "../../env/steps/build_step.ts";
import type { Builder, OneOrMany } from "../../env/types.ts";
import { compileSources } from "../compile/object.ts";
import { briefSources, define, requireSources } from "../define.ts";
import { directCommand, setUpDirect } from "./direct.ts";
import { chooseLinker } from "./linker.ts";

function setUpLink(step: BuildStep, shared: boolean): void {
  if (!(step.lookUp("direct") && setUpDirect(step, shared))) compileSources(step, shared);
}

function linkCommand(step: BuildStep, shared: boolean): OneOrMany<string> {
  if (step.language) return directCommand(step, shared);
  chooseLinker(step, shared);
  return shared ? "${SHLDCMD}" : "${LDCMD}";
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
  traits: { links: true },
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
  traits: { links: true },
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
