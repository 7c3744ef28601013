import type { Invocation, ProjectSummary } from "../script/invocation.ts";
import { runProject } from "../script/run_project.ts";
import { RsconsError } from "../system/errors.ts";
import { stdout } from "../system/output.ts";
import type { CommandLine } from "./options/command_line.ts";
import { engineOptions } from "./options/settings.ts";
import { failure } from "./outcome.ts";
import * as api from "../script/api.ts";

/** What `run` was given: a script's file, or a function that stands for one. The command line gives neither. */
export type Script = Invocation["script"];

export function nestedRunError(): RsconsError {
  return new RsconsError("run() cannot be called from inside a run. For a subsidiary build, call rscons(path).");
}

/** What a script's file gets as "rscons". */
const scriptApi = {
  ...api,
  run(): never {
    throw nestedRunError();
  },
};

/** Loads the script and does with it what the command line says. */
export function invoke(line: CommandLine, script: Script, details: Partial<Invocation>): Promise<ProjectSummary> {
  const engine = engineOptions(line);
  return runProject({
    script: line.value("script") ?? script,
    engine,
    tasks: line.tasks,
    args: line.args,
    variants: line.value("variants"),
    verbose: line.has("verbose"),
    explain: line.has("explain"),
    onHelp: async (task) => stdout.line((await import("./answers/task_list.ts")).taskHelp(task)),
    onFailure: (error) => void failure(error, line, engine.root),
    mode: "run",
    embedded: script !== undefined,
    api: scriptApi,
    ...details,
  });
}
