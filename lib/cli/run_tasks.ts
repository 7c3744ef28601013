import type { Engine } from "../engine/engine.ts";
import { FailureReport } from "../report/failures.ts";
import { Progress } from "../report/progress.ts";
import { styleFor } from "../report/style.ts";
import type { Invocation } from "../script/invocation.ts";
import { stderr, stdout } from "../system/output.ts";
import { workingFolder } from "../system/paths.ts";
import type { CommandLine } from "./command_line.ts";
import { invoke, type Script } from "./invoke.ts";
import { failure, type RunResult, success } from "./outcome.ts";
import { colorMode } from "./settings.ts";

/** Runs the command line's tasks once, reporting as it says. */
export async function runTasks(line: CommandLine, script: Script, hooks: Partial<Invocation> = {}): Promise<RunResult> {
  const root = workingFolder();
  const style = styleFor(colorMode(line), stdout);
  const engines: Engine[] = [];
  function onEngine(engine: Engine): void {
    engines.push(engine);
    engine.listeners.push(
      new Progress({ style, verbose: line.has("verbose"), explain: line.has("explain"), live: false }),
      new FailureReport(engine, styleFor(colorMode(line), stderr)),
    );
    hooks.onEngine?.(engine);
  }
  const result = await invoke(line, script, { ...hooks, onEngine }).then(
    success,
    (error) => failure(error, line, root),
  );
  return { ...result, built: engines.flatMap(({ built }) => built), failed: engines.flatMap(({ failed }) => failed) };
}
