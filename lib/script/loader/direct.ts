// Most scripts are one file that imports some names from "rscons" and nothing else. Such a script runs as a plain
// function, which starts sooner than a module does, and which the runtime lets go of afterwards.
import { scriptFiles } from "../../system/call_site.ts";
import type { Source } from "./sources.ts";

/** The script as a function; undefined if it must be a module, or has a fault that loading it as one will explain. */
export function asFunction({ direct, url, file }: Source, api: Record<string, unknown>): (() => unknown) | undefined {
  if (!direct?.names.every((name) => Object.hasOwn(api, name))) return undefined;
  // V8 ignores a name with a quote in it.
  const name = url.replaceAll("'", "%27");
  try {
    const script = (0, eval)(`${direct.code}\n//# sourceURL=${name}`);
    scriptFiles.set(name, file);
    return () => script(api);
  } catch {
    return undefined;
  }
}
