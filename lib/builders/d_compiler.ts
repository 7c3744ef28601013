import { isLdc } from "../engine/tool_words.ts";
import type { BuildStep } from "../env/build_step.ts";
import { freshDefaultVars } from "../env/defaults.ts";
import { asTemplate } from "../env/expander.ts";
import { LDC_LINK_VARS, LDC_VARS, ldcLinkFlags } from "../env/ldc.ts";
import type { SomeVars } from "../env/types.ts";

let defaults: SomeVars | undefined;

/** Known from configure, or else by its name. */
export function usesLdc(step: BuildStep): boolean {
  return step.expand("${DC:-o}") === "-of" || step.expandList("${DC}").some(isLdc);
}

/** Leaves alone what the script has set. */
function replaceDefaults(step: BuildStep, vars: SomeVars): void {
  defaults ??= freshDefaultVars();
  for (const name in vars) if (String(step.lookUp(name)) === String(defaults[name])) step.vars[name] = vars[name];
}

export function adaptCompileToLdc(step: BuildStep): void {
  if (usesLdc(step)) replaceDefaults(step, LDC_VARS);
}

/** For a link whose driver is `driver`, which need not be the D compiler. */
export function adaptLinkToLdc(step: BuildStep, driver: string): void {
  const words = step.expandList(driver);
  const isDCompiler = ["${DC}", "${SHDC}"].some((name) => step.expand(name) === words.join(" "));
  if (!words.some(isLdc) && !(isDCompiler && usesLdc(step))) return;
  replaceDefaults(step, LDC_LINK_VARS);
  for (const name of ["SHLDFLAGS", "LDFLAGS"]) {
    step.vars[name] = ldcLinkFlags(step.expandList(`\${${name}}`)).map(asTemplate);
  }
}
