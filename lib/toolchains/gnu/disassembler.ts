// objdump prints the text of the sources between the instructions, so a new comment changes its output and no object.
import type { FileId, Files } from "../../engine/files/files.ts";
import type { Command } from "../../engine/graph/command.ts";
import type { StepFacts } from "../../engine/graph/tools.ts";
import { commandFor } from "../../system/process/child.ts";

/** Whether a command is objdump's, and has it show the sources. */
function showsSources([program = "", ...args]: readonly string[]): boolean {
  return /objdump(-[\d.]+)?(\.exe)?$/.test(program) &&
    args.some((word) => /^(--source|-[a-zA-Z]*S[a-zA-Z]*$)/.test(word));
}

/** The sources that a step's objdump is about to show. */
export function sourcesShownBy({ template, sources }: StepFacts, files: Files): FileId[] {
  if (!template?.commands.some(showsSources)) return [];
  const paths = sources.filter((file) => files.isPath(file)).map((file) => files.names[file]);
  const { words, shell, cwd, env } = template.instantiate("", paths, "");
  return (shell === undefined ? [words] : template.commands).filter(showsSources)
    .flatMap((words) => sourcesNamedBy({ words: [...words], cwd, env })).map((path) => files.path(path));
}

/** Runs the command with line numbers, which name the sources. */
function sourcesNamedBy({ words, cwd, env }: Command): string[] {
  try {
    const options: Deno.CommandOptions = { cwd, env, stdin: "null", stderr: "null" };
    const listing = new TextDecoder().decode(commandFor([...words, "--line-numbers"], options).outputSync().stdout);
    // llvm-objdump puts "; " before the path.
    const places = listing.matchAll(/^(?:; )?((?:\/|[A-Za-z]:[\\/])[^*\n]*):\d+(?: \(discriminator \d+\))?\r?$/gm);
    return [...new Set([...places].map(([, path]) => path))];
  } catch {
    // The step itself will fail, and say why.
    return [];
  }
}
