import { fingerprint } from "../../system/hash.ts";
import { VERSION } from "../../system/version.ts";
import type { Cache } from "./cache.ts";

/** Raise it when the same text comes to translate differently. */
const FORMAT = 1;

/** A static `import` or `export … from`. */
export interface Request {
  specifier: string;
  /** The `with { … }` clause, or nothing. */
  attributes: string;
  line: number;
}

/** A file as JavaScript. It does not depend on where the file lies. */
export interface Translation {
  /** Code, with a gap for each request and for each mention of the file's own identity. */
  parts: (string | Request | null)[];
  lineCount: number;
  /** Import statements follow the file's last line; these are the lines that they came from. */
  movedLines: number[];
}

export function requestsOf({ parts }: Translation): Request[] {
  return parts.filter((part) => typeof part === "object" && part !== null);
}

/** What a stand-in calls the loader by. */
export const HOST = "__rscons";

/** A file's translation, from the cache if its text has been seen before. */
export async function translationOf(file: string, text: string, main: boolean, cache: Cache): Promise<Translation> {
  const typed = main || !/\.m?js$/.test(file);
  const name = `${fingerprint(`${VERSION} ${FORMAT} ${main} ${typed} ${text}`)}.json`;
  const [checksum, stored] = cache.read(name)?.split("\n") ?? [];
  if (stored && checksum === fingerprint(stored)) return JSON.parse(stored);

  const { translate } = await import("./translate.ts");
  const translation = await translate(file, text, { main, typed });
  const json = JSON.stringify(translation);
  cache.keep(new Map([[name, `${fingerprint(json)}\n${json}`]]));
  return translation;
}
