import type { Builder, Input, Values } from "../../env/types.ts";
import { reasonOf, RsconsError } from "../../system/errors.ts";
import { wrongArgument } from "../../system/expect.ts";
import { statOf } from "../../system/fs/stat.ts";
import { fillTemplate } from "./fill_template.ts";
import { defineGenerator } from "./generated.ts";
import { checkedValues } from "./values.ts";

const isRunnable = (path: string): boolean => ((statOf(path)?.mode ?? 0) & 0o100) !== 0;

function readTemplate(path: string): Uint8Array {
  try {
    return Deno.readFileSync(path);
  } catch (error) {
    throw new RsconsError(`Cannot read ${path}: ${reasonOf(error)}.`);
  }
}

export const template: Builder = defineGenerator({
  name: "Template",
  read: (source: Input, values: Values) => ({ source, data: checkedValues("Template", values) }),
  registered({ node, files, sources }) {
    if (sources.length !== 1 || !files.isPath(node.sources[0])) throw wrongArgument("Template", "one source", sources);
  },
  key: (values) => Object.fromEntries(values),
  make(draft, values, { sources: [source] }) {
    const filled = fillTemplate(source, readTemplate(source), values);
    Deno.writeFileSync(draft, filled);
    // The template of a script gives a script, which those may run who may read it.
    const { mode } = statOf(draft)!;
    if (isRunnable(source)) Deno.chmodSync(draft, mode | (mode & 0o444) >> 2);
  },
});
