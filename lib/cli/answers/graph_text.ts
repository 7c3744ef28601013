import { DotGraph } from "../../report/dot_graph.ts";
import { FailureReport } from "../../report/failures.ts";
import { styleFor } from "../../report/style.ts";
import { stderr } from "../../system/output.ts";
import { invoke, type Script } from "../invoke.ts";
import type { CommandLine } from "../options/command_line.ts";
import { colorMode } from "../options/settings.ts";
import { withOutputDiverted } from "./divert_output.ts";

/** The steps that the command line's tasks would build, as DOT. */
export async function graphText(line: CommandLine, script: Script): Promise<string> {
  const graph = new DotGraph();
  const style = styleFor(colorMode(line), stderr);
  await withOutputDiverted(() =>
    invoke(line, script, {
      mode: "graph",
      onEngine: (engine) => engine.listeners.push(graph.listenerFor(engine), new FailureReport(engine, style)),
    })
  );
  return graph.text();
}
