import type { BuildStep } from "../env/build_step.ts";
import type { Builder } from "../env/types.ts";
import { RsconsError } from "../system/errors.ts";
import { define } from "./define.ts";

function pathIn(step: BuildStep, variable: string): string | undefined {
  if ((step.lookUp(variable) ?? "") === "") return undefined;
  const [path] = step.place.outputPaths(variable, `\${${variable}}`, step);
  return path && step.files.names[step.files.path(step.rooted(path))];
}

export const command: Builder = define({
  name: "Command",
  describe: (step) => `${step.expand("${CMD_DESC}") || "Command"} ${step.target}`,
  command(step) {
    if ((step.lookUp("CMD") ?? "") === "") throw new RsconsError(`Command: ${step.target} needs the variable CMD.`);
    const stdout = pathIn(step, "CMD_STDOUT"), depfile = pathIn(step, "CMD_DEPFILE");
    if (stdout !== undefined || depfile !== undefined) step.redirection = { stdout, depfile };
    if (stdout !== undefined && !stdout.startsWith("/dev/")) step.addOutputs([step.files.id(stdout)]);
    return "${CMD}";
  },
});
