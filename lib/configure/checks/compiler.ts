import type { SomeVars } from "../../env/types.ts";
import { freshDefaultVars } from "../../env/vars/values.ts";
import { expect, isRecord, NAME } from "../../system/expect.ts";
import { splitWords } from "../../system/process/shell_words.ts";
import { type CheckedLanguage, D } from "../../toolchains/checked_languages.ts";
import { LDC_VARS } from "../../toolchains/d/ldc.ts";
import { Check, expectCheckOptions } from "../check.ts";
import type { Session } from "../session.ts";
import type { CheckOptions } from "../types.ts";

/** The sets of options to try a compiler with. */
function dialects({ session, options }: Check, language: CheckedLanguage): SomeVars[] {
  if (language !== D) return [{}];
  const names = Object.keys(LDC_VARS);
  if (!options.use && !names.every((name) => session.results.sets(name, undefined))) return [{}, LDC_VARS];
  // Another check may have chosen ldc2, whose options gdc must not inherit.
  const defaults = freshDefaultVars();
  return [Object.fromEntries(names.map((name) => [name, defaults[name]])), LDC_VARS];
}

/** Chooses the first candidate that compiles a program. */
export function findCompiler(
  session: Session,
  caller: string,
  language: CheckedLanguage,
  args: readonly (string | CheckOptions)[],
): string | undefined {
  const hasOptions = isRecord(args.at(-1));
  const options = hasOptions ? args.at(-1) as CheckOptions : {};
  const given = (hasOptions ? args.slice(0, -1) : args).flat() as string[];
  for (const name of given) expect(caller, "a compiler", name, NAME);
  expectCheckOptions(caller, options);

  const { compiler, suffix, command, program: source } = language;
  const preferred = session.compilers[compiler];
  const candidates = new Map<string, string[]>();
  if (preferred && given.length === 0) candidates.set(preferred, splitWords(preferred));
  for (const name of given.length > 0 ? given : language.candidates) candidates.set(name, [name]);

  session.note("candidates", preferred, [...candidates.keys()]);
  const check = new Check(session, `Checking for ${language.name} compiler`, options);
  for (const [name, words] of candidates) {
    for (const dialect of dialects(check, language)) {
      const vars = { ...dialect, [compiler]: words.length === 1 ? words[0] : words };
      const needs = check.environment().expandList(words)[0];
      if (!check.builds({ suffix, source, command, vars, needs })) continue;
      check.store("set", vars);
      if (preferred && given.length === 0 && name !== preferred) {
        session.warn(`${compiler}=${preferred} cannot compile a program, so ${name} is used. See ${session.logPath}.`);
      }
      check.complete(true, name);
      return name;
    }
  }
  check.complete(false, `not found (tried ${[...candidates.keys()].join(", ")})`);
}
