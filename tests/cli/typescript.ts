/** The words that run the real tsc. */
export const TSC = [Deno.execPath(), "run", "-qA", "--no-config", "--no-lock", "npm:typescript@5.9.3/tsc"];
