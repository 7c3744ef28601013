// The runtime's errors in loading speak of stand-ins. Here they are made to speak of the script.
import type { SourceLine } from "../../system/call_site.ts";
import { messageOf, RsconsError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { failureAt } from "./failure.ts";
import { resolveImport, type Source } from "./sources.ts";
import { requestsOf } from "./translate/translation.ts";

// deno-lint-ignore no-control-regex
const COLOR = /\x1b\[[\d;]*m/g;
const POSITION = /\s+at (file:\/\/\S+):(\d+):\d+$/;

/** The runtime could not load what is not a local file. */
export function runtimeFailure(specifier: string, error: unknown, place: SourceLine | undefined): RsconsError {
  const reason = messageOf(error).replace(COLOR, "").replace(POSITION, "").replace(/ imported from \S+/, "");
  const bare = !/^([a-z][a-z\d+.-]*:|\.{0,2}\/)/.test(specifier);
  let advice = "";
  if (bare) {
    const near = didYouMean(specifier, ["rscons"]);
    advice = near ? `\n${near.trim()}` : "\nA local file's path starts with ./ or ../, and a package's name with npm:.";
  } else if (Deno.build.standalone && !specifier.startsWith("node:")) {
    advice = '\nThe rscons executable loads only "rscons", local files, URLs and node: modules. ' +
      "Keep a copy of the module in the project, or run rscons with Deno.";
  }
  return failureAt(place, `Cannot import "${specifier}": ${reason.split("\n")[0]}${advice}`);
}

function describeAt(source: Source, standInLine: number, message: string, error: Error, api: string[]): RsconsError {
  const moved = standInLine - source.lineCount - 1;
  const place = { file: source.file, line: source.movedLines[moved] ?? Math.min(standInLine, source.lineCount) };
  const request = moved > 0 ? requestsOf(source).find(({ line }) => line >= place.line) : undefined;
  if (!request) return failureAt(place, `Syntax error: ${message}`);
  const missing = /does not provide an export named '(.*)'/.exec(message)?.[1];
  const { specifier, attributes } = request;
  const { kind } = resolveImport(specifier, source.url, attributes);
  if (missing === undefined) {
    if (kind === "runtime" && !(error instanceof SyntaxError)) return runtimeFailure(specifier, error, place);
    return failureAt(place, `Syntax error: ${message.replace(/(?<=requested module )'\S+'/, `"${specifier}"`)}`);
  }
  const hint = kind !== "rscons"
    ? ""
    : missing === "default"
    ? ' Import names in braces, or all with `import * as rscons from "rscons"`.'
    : didYouMean(missing, api);
  return failureAt(place, `"${specifier}" has no export named '${missing}'.${hint}`);
}

/** What to throw when importing a stand-in has failed. An error that the script's own code threw stays as it is. */
export async function explainFailure(error: unknown, sources: Map<string, Source>, api: string[]): Promise<unknown> {
  if (!(error instanceof Error) || error instanceof RsconsError) return error;
  const message = error.message.replace(COLOR, "");
  const [position, url, line] = POSITION.exec(message) ?? [];
  const source = sources.get(url!);
  if (source) return describeAt(source, Number(line), message.replace(position!, "").split("\n")[0], error, api);
  if ([...sources.keys()].some((standIn) => error.stack?.includes(`${standIn}:`))) return error;

  // The runtime has not said which import failed, so each is tried alone.
  for (const source of sources.values()) {
    for (const { specifier, attributes, line } of requestsOf(source)) {
      const { kind, url } = resolveImport(specifier, source.url, attributes);
      if (kind !== "runtime") continue;
      const type = /\btype\W+(\w+)/.exec(attributes)?.[1];
      try {
        await import(url, type ? { with: { type } } : {});
      } catch (cause) {
        if (messageOf(cause).slice(0, 20) !== error.message.slice(0, 20)) continue;
        return runtimeFailure(specifier, error, { file: source.file, line });
      }
    }
  }
  return error;
}
