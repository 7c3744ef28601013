import { isWords } from "../../env/arguments.ts";
import type { BuildStep } from "../../env/steps/build_step.ts";
import type { OneOrMany } from "../../env/types.ts";
import { soleReference } from "../../env/vars/expander.ts";

/** The words of a command before they are expanded, also if it is a variable or a line for the shell. */
export function templatesOf(step: BuildStep, command: OneOrMany<string>): readonly string[] {
  for (let depth = 0; typeof command === "string" && depth < 100; depth++) {
    const name = soleReference(command);
    if (name === undefined) return command.split(/\s+/).filter(Boolean).map((word) => word.replace(/["']/g, ""));
    const given = step.lookUp(name), value = typeof given === "function" ? step.call(given) : given;
    if (!isWords(value)) break;
    command = value;
  }
  return [command].flat();
}
