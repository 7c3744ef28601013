import { RsconsError } from "../system/errors.ts";
import { splitWords } from "../system/shell_words.ts";

const VALUES: Record<string, string> = { "-D": "CPPDEFINES", "-I": "CPPPATH", "-L": "LIBPATH", "-l": "LIBS" };
const FOR_BOTH = /^-(?:pthread$|fopenmp|fsanitize=|arch$|isysroot$)/;
const FOR_LINKER = /^-(?:Wl,|framework$|rdynamic$|mwindows$|Xlinker$)/;
const TAKES_VALUE =
  /^(?:-(?:arch|isysroot|framework|include|imacros|isystem|iquote|idirafter|iprefix|iwithprefix|U|x|F|target|mllvm|X[a-z]+)|--(?:param|sysroot))$/;

function variablesFor(flag: string): string[] {
  if (FOR_BOTH.test(flag)) return ["CCFLAGS", "LDFLAGS"];
  if (FOR_LINKER.test(flag)) return ["LDFLAGS"];
  if (flag.startsWith("-Wa,")) return ["ASFLAGS"];
  if (flag.startsWith("-Wp,")) return ["CPPFLAGS"];
  return [flag[0] === "-" ? "CCFLAGS" : "LIBS"];
}

/** Sorts compiler flags into the variables that they belong to. */
export function parseFlags(text: string): Record<string, string[]> {
  const words = splitWords(text).filter(Boolean), vars: Record<string, string[]> = {};
  const valueOf = (flag: string): string => {
    if (words.length === 0) throw new RsconsError(`The flag ${flag} has no value in: ${text.trim()}`);
    return words.shift()!;
  };
  for (let word; (word = words.shift()) !== undefined;) {
    const prefix = word.slice(0, 2);
    if (Object.hasOwn(VALUES, prefix)) {
      (vars[VALUES[prefix]] ??= []).push(word.slice(2) || valueOf(word));
      continue;
    }
    const flag = TAKES_VALUE.test(word) ? [word, valueOf(word)] : [word];
    for (const name of variablesFor(word)) (vars[name] ??= []).push(...flag);
  }
  return vars;
}
