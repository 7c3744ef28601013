import { parseArgs } from "@std/cli";
import { UsageError } from "../../lib/system/errors.ts";

export interface OptionNames<Text extends string, Flag extends string> {
  string?: Text[];
  boolean?: Flag[];
  /** Whether words other than options are accepted. */
  words?: boolean;
}
export type Options<Text extends string, Flag extends string> =
  & Partial<Record<Text, string>>
  & Record<Flag, boolean>
  & { _: string[] };

/** Reads a task's command line, and refuses what `names` does not list. */
export function readOptions<Text extends string = never, Flag extends string = never>(
  usage: string,
  { string = [], boolean = [], words = false }: OptionNames<Text, Flag>,
): Options<Text, Flag> {
  const options = parseArgs(Deno.args, {
    string: [...string, "_"],
    boolean: [...boolean, "help"],
    unknown(arg: string) {
      if (arg.startsWith("-") || !words) throw new UsageError(`Unknown argument ${arg}.\nUsage: ${usage}`);
    },
  });
  if (options.help) {
    console.log(`Usage: ${usage}`);
    Deno.exit(0);
  }
  const empty = string.find((name) => options[name] === "");
  if (empty) throw new UsageError(`--${empty} needs a value.\nUsage: ${usage}`);
  return options;
}
