import { describeError } from "../report/describe_error.ts";
import { styleFor } from "../report/style.ts";
import { ReportedError, RsconsError } from "../system/errors.ts";
import { stderr } from "../system/output.ts";
import { adviceOn } from "./advice.ts";
import type { CommandLine } from "./options/command_line.ts";
import { colorMode } from "./options/settings.ts";

/** How a run ended. */
export interface RunResult {
  /** The exit status that the command line would give. */
  code: number;
  /** The targets of the steps that ran and succeeded. */
  built: string[];
  /** The targets of the steps that failed. */
  failed: string[];
  /** What ended the run, if it failed. It has been printed. */
  error?: Error;
}

export function success(): RunResult {
  return { code: 0, built: [], failed: [] };
}

const printed = new WeakSet<object>();

/** Prints what was thrown, with the script's path relative to `root`, and gives the result that it means. */
export function failure(thrown: unknown, line: CommandLine, root: string): RunResult {
  if (!(thrown instanceof ReportedError || printed.has(thrown as object))) {
    if (thrown instanceof Object) printed.add(thrown);
    stderr.line(
      `${styleFor(colorMode(line), stderr).red("rscons:")} ${describeError(thrown, root)}`,
    );
    const advice = adviceOn(thrown);
    if (advice) stderr.line(advice);
  }
  const error = thrown instanceof Error ? thrown : new Error(describeError(thrown, root), { cause: thrown });
  return { ...success(), code: error instanceof RsconsError ? error.status : 1, error };
}
