import type { RunSettings } from "../engine/graph/command.ts";
import { findDeclaredCycle } from "../engine/schedule/declared_cycle.ts";
import { cycleError } from "../engine/schedule/needs.ts";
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

function environmentOf(step: BuildStep): Record<string, string> | undefined {
  if ((step.lookUp("CMD_ENV") ?? "") === "") return undefined;
  const settings = step.expandList("${CMD_ENV}").map((setting): [string, string] => {
    const equals = setting.indexOf("=");
    if (equals < 1) throw wrongArgument("CMD_ENV", "a list of NAME=value", setting);
    return [setting.slice(0, equals), setting.slice(equals + 1)];
  });
  return settings.length > 0 ? Object.fromEntries(settings) : undefined;
}

function timeoutOf(step: BuildStep): number | undefined {
  if ((step.lookUp("CMD_TIMEOUT") ?? "") === "") return undefined;
  const text = step.expand("${CMD_TIMEOUT}"), seconds = Number(text);
  if (!(seconds > 0)) throw wrongArgument("CMD_TIMEOUT", "a number of seconds above 0", text);
  return seconds;
}

function runSettingsOf(step: BuildStep): RunSettings | undefined {
  const folder = pathIn(step, "CMD_CWD"), cwd = folder === "." ? undefined : folder;
  const env = environmentOf(step), timeoutSeconds = timeoutOf(step);
  return cwd || env || timeoutSeconds ? { cwd, env, timeoutSeconds } : undefined;
}

function alwaysRuns(step: BuildStep): boolean {
  if ((step.lookUp("CMD_ALWAYS") ?? "") === "") return false;
  const text = step.expand("${CMD_ALWAYS}");
  if (text !== "true" && text !== "false") throw wrongArgument("CMD_ALWAYS", "true or false", text);
  return text === "true";
}

/** A cycle is a fault of the whole script, and so is told first. */
function missingCommandError(step: BuildStep): unknown {
  const { graph } = step.scope.engine, cycle = findDeclaredCycle(graph);
  return cycle ? cycleError(graph, cycle) : new RsconsError(`Command: ${step.target} needs the variable CMD.`);
}

export const command: Builder = define({
  name: "Command",
  describe: (step) => `${step.expand("${CMD_DESC}") || "Command"} ${step.target}`,
  command(step) {
    if ((step.lookUp("CMD") ?? "") === "") throw missingCommandError(step);
    step.runSettings = runSettingsOf(step);
    if (alwaysRuns(step)) step.node.setTraits({ alwaysRuns: true });
    const stdout = pathIn(step, "CMD_STDOUT"), depfile = pathIn(step, "CMD_DEPFILE");
    if (stdout !== undefined || depfile !== undefined) step.redirection = { stdout, depfile };
    step.addOutputs(asOutputs(stdout).map((path) => step.files.id(path)));
    return "${CMD}";
  },
  lateOutputs: (step) => asOutputs(pathIn(step, "CMD_STDOUT")),
});
