import type { BuildStep } from "../../env/steps/build_step.ts";
import type { SomeVars } from "../../env/types.ts";
import { asTemplate } from "../../env/vars/expander.ts";
import { LDC_LINK_VARS, LDC_VARS, ldcLinkFlags } from "../../toolchains/d/ldc.ts";
import { KnownTools } from "../../toolchains/known_tools.ts";
import { isDefault } from "../define.ts";

/** Known from configure, or else by its name. */
export function usesLdc(step: BuildStep): boolean {
  return step.expand("${DC:-o}") === "-of" ||
    step.expandList("${DC}").some((word) => KnownTools.of(step.scope.engine.state).isLdc(word));
}

/** Leaves alone what the script has set. */
function replaceDefaults(step: BuildStep, vars: SomeVars): void {
  for (const name in vars) if (isDefault(step, name)) step.vars[name] = vars[name];
}

export function adaptCompileToLdc(step: BuildStep): void {
  if (usesLdc(step)) replaceDefaults(step, LDC_VARS);
}

/** For a link whose driver is `driver`, which need not be the D compiler. */
export function adaptLinkToLdc(step: BuildStep, driver: string): void {
  const words = step.expandList(driver);
  const isDCompiler = ["${DC}", "${SHDC}"].some((name) => step.expand(name) === words.join(" "));
  if (!words.some((word) => KnownTools.of(step.scope.engine.state).isLdc(word)) && !(isDCompiler && usesLdc(step))) {
    return;
  }
  replaceDefaults(step, LDC_LINK_VARS);
  for (const name of ["SHLDFLAGS", "LDFLAGS"]) {
    step.vars[name] = ldcLinkFlags(step.expandList(`\${${name}}`)).map(asTemplate);
  }
}
