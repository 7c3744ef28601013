import { execute } from "./execute.ts";

/** Runs a command line, and ends the process with its status. */
export function main(words: readonly string[]): void {
  execute(words).then(({ code }) => Deno.exit(code));
}
