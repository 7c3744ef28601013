import { isWords } from "../../env/arguments.ts";
import type { CallVars } from "../../env/steps/call_vars.ts";
import type { Language } from "../../env/types.ts";
import { soleReference } from "../../env/vars/expander.ts";
import { RsconsError } from "../../system/errors.ts";
import { checkKeys, isRecord, wrongArgument } from "../../system/expect.ts";
import { MODULE_INTERFACE_SUFFIXES } from "../../toolchains/suffixes.ts";

function language(suffix: string, command: string, sharedCommand: string, more: Partial<Language>): Language {
  return {
    suffix: `\${${suffix}}`,
    command: `\${${command}}`,
    sharedCommand: `\${${sharedCommand}}`,
    directCommand: `\${${command}:direct}`,
    sharedDirectCommand: `\${${sharedCommand}:direct}`,
    ...more,
  };
}

export const C: Language = language("CSUFFIX", "CCCMD", "SHCCCMD", { linker: "${CC}", sharedLinker: "${SHCC}" });
export const CXX: Language = language("CXXSUFFIX", "CXXCMD", "SHCXXCMD", {
  linker: "${CXX}",
  sharedLinker: "${SHCXX}",
});
export const D: Language = language("DSUFFIX", "DCCMD", "SHDCCMD", { linker: "${DC}", sharedLinker: "${SHDC}" });
export const ASSEMBLY: Language = language("ASSUFFIX", "ASCMD", "ASCMD", { description: "Assembling" });
export const LLVM: Language = language("LLVMAS_SUFFIX", "LLVMAS_CMD", "LLVMAS_CMD", { description: "Assembling" });

export const BUILT_IN_LANGUAGES: readonly Language[] = [LLVM, ASSEMBLY, D, CXX, C];

const TEMPLATES = ["suffix", "command", "sharedCommand", "directCommand", "sharedDirectCommand"];
const TEXTS = ["linker", "sharedLinker", "description"];

export function checkedLanguage(given: unknown): Language {
  if (!isRecord(given)) throw wrongArgument("addLanguage", "a language with a suffix and a command", given);
  checkKeys("addLanguage", given, [...TEMPLATES, ...TEXTS]);
  for (const key of [...TEMPLATES, ...TEXTS]) {
    const value = given[key], isText = TEXTS.includes(key);
    if (value === undefined && key !== "suffix" && key !== "command") continue;
    if (isText ? typeof value !== "string" : !isWords(value) || value.length === 0) {
      throw wrongArgument(`addLanguage: ${key}`, isText ? "a string" : "a string or a list of strings", value);
    }
  }
  return structuredClone(given) as unknown as Language;
}

const isPlainText = (word: unknown): word is string => typeof word === "string" && !/[$\0]/.test(word);

/** Every builder call asks this of every language, and the variable seldom holds anything to expand. */
function suffixesOf({ suffix }: Language, callVars: CallVars): readonly string[] {
  const name = typeof suffix === "string" ? soleReference(suffix) : undefined, value = name && callVars.lookUp(name);
  return Array.isArray(value) && value.every(isPlainText) ? value : callVars.words(suffix);
}

/** Tells a source's language by the suffixes as they are now. */
export class Suffixes {
  readonly #entries: [suffix: string, language: Language][];

  constructor(callVars: CallVars) {
    this.#entries = callVars.scope.host.languages.toReversed().flatMap((language) =>
      suffixesOf(language, callVars).filter(Boolean).map((suffix): [string, Language] => [suffix, language])
    );
    // They come last, so that a script's own use of one wins.
    for (const suffix of MODULE_INTERFACE_SUFFIXES) this.#entries.push([suffix, CXX]);
  }

  find(source: string): Language | undefined {
    const entries = this.#entries;
    for (let i = 0; i < entries.length; i++) if (source.endsWith(entries[i][0])) return entries[i][1];
  }

  require(builder: string, source: string): Language {
    const language = this.find(source);
    if (language) return language;
    const known = [...new Set(this.#entries.map(([suffix]) => suffix))].join(" ");
    throw new RsconsError(
      `${builder}: ${source} has an unknown suffix. Expected one of ${known}, ` +
        "or add it to a variable such as ASSUFFIX, or its language with addLanguage.",
    );
  }
}
