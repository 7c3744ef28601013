/**
 * rscons, a build system and task runner. A build script imports this module as "rscons"; another Deno program can
 * import it too, and call `run`.
 *
 * ```ts
 * import { env, glob } from "rscons";
 *
 * env((e) => {
 *   e.vars.CCFLAGS.push("-O2", "-Wall");
 *   e.Program("^/app", glob("src/*.c"));
 * });
 * ```
 *
 * @module
 */
export { run, type RunOptions, type RunResult } from "./lib/cli/run.ts";
export * from "./lib/script/api.ts";
