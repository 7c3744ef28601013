import { fingerprint } from "../../system/fs/hash.ts";
import { fileUrlOf } from "../../system/std/path.ts";
import type { TranslationCache } from "./cache.ts";
import { resolveImport, type Source } from "./sources.ts";
import { HOST } from "./translate/translation.ts";

/** The global through which the module that stands for "rscons" finds the running instance. */
export const HOST_KEY = "rscons.loader";

/** One instance serves every load: each hands it its own values, so that it keeps no earlier run alive. */
function apiModule(names: readonly string[]): string {
  return `export const ${HOST} = globalThis[Symbol.for("${HOST_KEY}")];\n` +
    names.map((name) => `export let ${name};\n`).join("") +
    `${HOST}.bind((api) => ({ ${names.join(", ")} } = api));\n`;
}

export interface Linking {
  apiNames: readonly string[];
  /** The runtime evaluates a URL once, so each load of a process has a number of its own in its URLs. */
  load: number;
  /** The stand-in's URL for each file of this load, by the file's own URL. */
  standIns: Map<string, string>;
}

/** Leaves in the cache a stand-in for each of these files, and adds them to `standIns`. */
export function writeStandIns(
  sources: readonly Source[],
  { apiNames, load, standIns }: Linking,
  cache: TranslationCache,
): void {
  const api = apiModule(apiNames);
  const apiName = `${fingerprint(api)}.js`;
  const indexes = new Map(sources.map(({ url }, index) => [url, index]));
  const nameOf = (url: string, prefix: string): string => `${prefix}-${indexes.get(url)}.js`;
  const link = ({ parts, url }: Source, prefix: string): string =>
    parts.map((part) => {
      if (typeof part === "string") return part;
      if (part === null) return JSON.stringify(url);
      const to = resolveImport(part.specifier, url, part.attributes);
      if (to.kind === "runtime") return `${JSON.stringify(to.url)} ${part.attributes}`;
      if (to.kind === "rscons") return `"./${apiName}"`;
      return JSON.stringify(standIns.get(to.url) ?? `./${nameOf(to.url, prefix)}?${load}`);
    }).join("") + `\nimport { ${HOST} } from "./${apiName}";\n`;

  // Files that import each other cannot each be named by their content, so all are named by that of all.
  const prefix = fingerprint(JSON.stringify(sources.map((source) => [source.url, link(source, "")])));
  const files = new Map(sources.map((source) => [nameOf(source.url, prefix), link(source, prefix)]));
  cache.keep(files.set(apiName, api));
  for (const { url } of sources) standIns.set(url, `${fileUrlOf(`${cache.folder}/${nameOf(url, prefix)}`)}?${load}`);
}
