import type { StepTools, ToolContext } from "../engine/graph/tools.ts";
import { GnuStarter } from "./gnu/starter.ts";
import { GnuInputFinder } from "./inputs/finder.ts";
import { ToolLookup } from "./tool_lookup.ts";

/** The environment variables that change what a compiler makes. */
// deno-fmt-ignore
const STEERING = [
  "CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", "LIBRARY_PATH", "SOURCE_DATE_EPOCH", "SDKROOT",
  "COMPILER_PATH", "GCC_EXEC_PREFIX", "LD_RUN_PATH", "MACOSX_DEPLOYMENT_TARGET",
];

/** The values of those that are set; undefined if none is. */
export function steeringEnvironment(): Record<string, string> | undefined {
  let values: Record<string, string> | undefined;
  for (const name of STEERING) {
    const value = Deno.env.get(name);
    if (value !== undefined) (values ??= {})[name] = value;
  }
  return values;
}

/** Serves the commands of gcc, clang, gdc and ldc2, and of any other program as far as its words tell. */
export function gnuTools(context: ToolContext): StepTools {
  const lookup = new ToolLookup(context.store), starter = new GnuStarter(context, lookup);
  return { inputs: new GnuInputFinder(context, lookup, starter), starter };
}
