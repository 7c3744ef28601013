// Deno knows no module "rscons". So a module at a URL that imports it, directly or through others, is loaded as the
// script's own files are. All other URLs are left to Deno, where there is one.
import type { SourceLine } from "../../system/call_site.ts";
import { messageOf, RsconsError } from "../../system/errors.ts";
import { fingerprint } from "../../system/fs/hash.ts";
import type { TranslationCache } from "./cache.ts";
import { failureAt, isRemote } from "./failure.ts";
import { isScript, remoteSources, resolveImport, type Source, sourceOf } from "./sources.ts";
import { decodeScript } from "./translate/decode.ts";
import { requestsOf } from "./translate/translation.ts";

const FETCH_LIMIT_MS = 15_000;

/** What the cache holds in place of a module that is left to Deno. */
const LEFT_TO_DENO = "null";

/** A module's text, and where it was found after any redirects. */
interface Fetched {
  url: string;
  text: string;
}

const cacheNameOf = (url: string): string => `${fingerprint(url)}-url.json`;

function importsRscons(source: Source): boolean {
  // The translation of an `import(…)` is cut before its argument.
  const isArgument = (part: unknown): boolean => typeof part === "string" && /^\s*["']rscons["']\s*\)/.test(part);
  return requestsOf(source).some(({ specifier }) => specifier === "rscons") || source.parts.some(isArgument);
}

function urlsImportedBy(source: Source): string[] {
  return requestsOf(source).flatMap(({ specifier, attributes }) => {
    const { kind, url } = resolveImport(specifier, source.url, attributes);
    return kind !== "rscons" && isRemote(url) && isScript(url, attributes) ? [url] : [];
  });
}

async function download(url: string): Promise<Fetched> {
  const response = await fetch(url, { signal: AbortSignal.timeout(FETCH_LIMIT_MS) });
  const text = decodeScript(await response.bytes());
  if (!response.ok) throw new Error(`the server answered with status ${response.status}`);
  return { url: response.url, text };
}

/** The modules at URLs that one load of a script takes over from Deno. Like Deno, it fetches each only once. */
export class RemoteModules {
  readonly #examined = new Set<string>();

  constructor(private readonly cache: TranslationCache) {
    remoteSources.clear();
  }

  /** Decides who loads this module, and each that it imports. */
  async examine(root: string, wantedAt: SourceLine | undefined): Promise<void> {
    const found = new Map<string, { fetched: Fetched; source: Source }>(), wanted = new Set([root]);
    let complete = true;
    for (const url of wanted) {
      if (this.#examined.has(url)) continue;
      this.#examined.add(url);
      try {
        const fetched = this.#cached(url) ?? (this.#isLeftToDeno(url) ? undefined : await download(url));
        if (!fetched) continue;
        const source = await sourceOf(fetched.url, fetched.url.split(/[?#]/)[0], fetched.text, false, this.cache);
        found.set(url, { fetched, source });
        for (const next of urlsImportedBy(source)) wanted.add(next);
      } catch (error) {
        // Deno may have a copy or a token that serves. If not, it says what is wrong.
        complete = false;
        if (!Deno.build.standalone) continue;
        throw error instanceof RsconsError ? error : failureAt(wantedAt, `Cannot import "${url}": ${messageOf(error)}`);
      }
    }
    this.#takeOver([...found].map(([url, { source }]) => [url, source]));
    const kept = [...found].filter(([url]) => complete || remoteSources.has(url)).map(([url, { fetched }]) =>
      [cacheNameOf(url), remoteSources.has(url) ? JSON.stringify(fetched) : LEFT_TO_DENO] as const
    );
    this.cache.keep(new Map(kept));
  }

  #takeOver(modules: readonly [string, Source][]): void {
    const needsLoader = ([url, source]: [string, Source]): boolean =>
      !remoteSources.has(url) &&
      (Deno.build.standalone || importsRscons(source) || urlsImportedBy(source).some((url) => remoteSources.has(url)));
    for (let module; (module = modules.find(needsLoader));) {
      const [url, source] = module;
      remoteSources.set(url, source).set(source.url, source);
    }
  }

  #isLeftToDeno(url: string): boolean {
    return !Deno.build.standalone && this.cache.read(cacheNameOf(url)) === LEFT_TO_DENO;
  }

  #cached(url: string): Fetched | undefined {
    try {
      return JSON.parse(this.cache.read(cacheNameOf(url)) ?? LEFT_TO_DENO) ?? undefined;
    } catch {
      return undefined;
    }
  }
}
