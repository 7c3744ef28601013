import { join } from "../../lib/system/std_path.ts";
import { ROOT } from "./environment.ts";

/** The way of shipping that the suite tests, from RSCONS_TEST_MODE. */
export const MODE: string = Deno.env.get("RSCONS_TEST_MODE") ?? "source";

/** The words that start rscons in the chosen way. */
export function rsconsCommand(): string[] {
  return [Deno.execPath(), "run", "-A", "--no-config", "--no-lock", join(ROOT, "cli.ts")];
}
