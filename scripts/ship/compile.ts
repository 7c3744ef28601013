import { messageOf, RsconsError, UsageError } from "../../lib/system/errors.ts";
import { join } from "../../lib/system/std/path.ts";
import { capture } from "../shared/command.ts";
import { replace, temporaryFolder } from "../shared/files.ts";
import { V8_FLAGS } from "./bundle.ts";
import { TEST_RUNTIME_TARGET, testRuntime } from "./test_runtime.ts";

/** The runtime would load compiled code from a fixed name in the temporary folder, where any user can put a file. */
const NO_SHARED_CACHE = "--no-code-cache";

export interface CompileOptions {
  target?: string;
  testRuntime?: boolean;
}

export function executableName(target: string): string {
  return `rscons-${target}${target.includes("windows") ? ".exe" : ""}`;
}

/** Turns a bundle into an executable that needs no Deno. */
export async function compile(bundle: string, output: string, options: CompileOptions = {}): Promise<void> {
  const target = options.target ?? Deno.build.target;
  if (options.testRuntime && (target !== TEST_RUNTIME_TARGET || Deno.build.target !== target)) {
    throw new UsageError(`--test-runtime works only on and for ${TEST_RUNTIME_TARGET}.`);
  }
  const runtime = options.testRuntime ? await testRuntime() : undefined;
  using work = temporaryFolder();
  Deno.copyFileSync(bundle, join(work.path, "rscons.js"));
  const name = executableName(target);
  const flags = [
    "-A",
    "--no-check",
    "--no-config",
    "--no-lock",
    NO_SHARED_CACHE,
    V8_FLAGS,
    `--target=${target}`,
    `--output=${name}`,
  ];
  try {
    await capture([runtime?.deno ?? Deno.execPath(), "compile", ...flags, "rscons.js"], {
      cwd: work.path,
      // Another version of Deno would reset this one's caches.
      env: runtime && { DENORT_BIN: runtime.denort, DENO_DIR: join(work.path, "cache") },
    });
  } catch (error) {
    if (!/download/i.test(messageOf(error))) throw error;
    throw new RsconsError(
      `${messageOf(error)}\n\nDeno's runtime for ${target} could not be downloaded. ` +
        "Try again where that address can be reached; `deno task bundle` needs no runtime.",
    );
  }
  await replace(output, (draft) => Deno.copyFileSync(join(work.path, name), draft));
}
