import type { BuildStep } from "../env/steps/build_step.ts";
import type { Builder } from "../env/types.ts";
import { RsconsError } from "../system/errors.ts";
import { wrongArgument } from "../system/expect.ts";
import { define } from "./define.ts";

function pathIn(step: BuildStep, variable: string): string | undefined {
  if ((step.lookUp(variable) ?? "") === "") return undefined;
  const paths = step.scope.outputPaths(variable, `\${${variable}}`, step), [path] = paths;
  if (paths.length > 1) throw wrongArgument(variable, "one path", paths);
  return path && step.files.names[step.files.path(step.rooted(path))];
}

/** A device is written to, and is no output. */
const asOutputs = (stdout: string | undefined): string[] => !stdout || stdout.startsWith("/dev/") ? [] : [stdout];

export const command: Builder = define({
  name: "Command",
  describe: (step) => `${step.expand("${CMD_DESC}") || "Command"} ${step.target}`,
  command(step) {
    if ((step.lookUp("CMD") ?? "") === "") throw new RsconsError(`Command: ${step.target} needs the variable CMD.`);
    const stdout = pathIn(step, "CMD_STDOUT"), depfile = pathIn(step, "CMD_DEPFILE");
    if (stdout !== undefined || depfile !== undefined) step.redirection = { stdout, depfile };
    step.addOutputs(asOutputs(stdout).map((path) => step.files.id(path)));
    return "${CMD}";
  },
  lateOutputs: (step) => asOutputs(pathIn(step, "CMD_STDOUT")),
});
