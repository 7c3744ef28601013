import { ROOT } from "../support/mod.ts";

/** The words that run the real tsc, at the version in the lock file. */
export const TSC = [
  Deno.execPath(),
  "run",
  "-qA",
  "--no-config",
  `--lock=${ROOT}/deno.lock`,
  "npm:typescript@5.9.3/tsc",
];
