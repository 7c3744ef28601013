import { messageOf } from "../../../system/errors.ts";
import { failureAt, shown } from "../failure.ts";
import { looksLikeRuby } from "./ruby.ts";

/** Sucrase drops a namespace with all that it holds, and says nothing. */
function refuseNamespaces(file: string, text: string, code: string): void {
  const kept = code.split("\n");
  const lines = text.split("\n");
  const isDropped = (line: string, index: number): boolean =>
    /^\s*(export\s+)?namespace\s+[\w$.]+\s*\{/.test(line) && !kept[index].includes("namespace");
  // Indented, it may be part of a `declare` block.
  const index = lines.findIndex((line, index) =>
    isDropped(line, index) && !(/^\s/.test(line) && /\bdeclare\b/.test(text))
  );
  if (index < 0) return;
  throw failureAt(
    { file, line: index + 1 },
    "A script cannot hold a TypeScript namespace. Use an object or a file of its own; for types alone, " +
      '`declare namespace`; and for tasks, namespace("name", () => { … }).',
  );
}

/** TypeScript as JavaScript, line for line. With `typed`, imports that only types use are dropped. */
export async function stripTypes(file: string, text: string, typed: boolean): Promise<string> {
  const { transform } = await import("npm:sucrase@3.35.1");
  let code: string;
  try {
    code = transform(text.replace(/^#!/, "//"), {
      transforms: typed ? ["typescript"] : [],
      disableESTransforms: true,
    }).code;
  } catch (error) {
    const line = (error as { loc?: { line: number } }).loc?.line ?? 1;
    const message = looksLikeRuby(text)
      ? `${shown(file)} is written in Ruby, and this rscons reads TypeScript.\n` +
        "The migration guide, docs/migrating.md, shows how to translate it line for line."
      : `Syntax error: ${messageOf(error).replace(/ \(\d+:\d+\)$/, "")}`;
    throw failureAt({ file, line: Math.min(line, text.trimEnd().split("\n").length) }, message);
  }
  refuseNamespaces(file, text, code);
  return code;
}
