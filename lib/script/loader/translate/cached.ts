import { fingerprint } from "../../../system/fs/hash.ts";
import { VERSION } from "../../../system/version.ts";
import type { TranslationCache } from "../cache.ts";
import type { Translation } from "./translation.ts";

/** Raise it when the same text comes to translate differently. */
const FORMAT = 2;

/** A file's translation, from the cache if its text has been seen before. */
export async function translationOf(
  file: string,
  text: string,
  main: boolean,
  cache: TranslationCache,
): Promise<Translation> {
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
