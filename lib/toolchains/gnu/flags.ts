import { RsconsError } from "../../system/errors.ts";
import { splitWords } from "../../system/process/shell_words.ts";

const VALUES: Record<string, string> = { "-D": "CPPDEFINES", "-I": "CPPPATH", "-L": "LIBPATH", "-l": "LIBS" };
const FOR_BOTH = /^-(?:pthread$|fopenmp|fsanitize=|arch$|isysroot$)/;
const FOR_LINKER = /^-(?:Wl,|(?:weak_)?framework$|rdynamic$|mwindows$|Xlinker$)/;
// deno-fmt-ignore
const TAKES_VALUE = new Set([
  "-arch", "-target", "-x", "-mllvm", "--param", "--sysroot", "-B", "-F", "-U", "-MF", "-MQ", "-MT",
  "-idirafter", "-iframework", "-imacros", "-include", "-include-pch", "-iprefix", "-iquote", "-isysroot", "-isystem",
  "-iwithprefix", "-iwithprefixbefore", "-Xassembler", "-Xclang", "-Xlinker", "-Xpreprocessor",
  "-framework", "-weak_framework", "-rpath", "-T", "-e", "-u", "-z",
]);

function variablesFor(flag: string): string[] {
  if (FOR_BOTH.test(flag)) return ["CCFLAGS", "LDFLAGS"];
  if (FOR_LINKER.test(flag)) return ["LDFLAGS"];
  if (flag.startsWith("-Wa,")) return ["ASFLAGS"];
  if (flag.startsWith("-Wp,")) return ["CPPFLAGS"];
  return [flag[0] === "-" ? "CCFLAGS" : "LIBS"];
}

/** Sorts compiler flags into the variables that they belong to. */
export function parseFlags(text: string): Record<string, string[]> {
  const words = splitWords(text), vars: Record<string, string[]> = {};
  let next = 0;
  const valueOf = (flag: string): string => {
    if (!words[next]) throw new RsconsError(`The flag ${flag} has no value in: ${text.trim()}`);
    return words[next++];
  };
  while (next < words.length) {
    const word = words[next++], prefix = word.slice(0, 2);
    if (Object.hasOwn(VALUES, prefix)) {
      (vars[VALUES[prefix]] ??= []).push(word.slice(2) || valueOf(word));
    } else if (word !== "") {
      const flag = TAKES_VALUE.has(word) ? [word, valueOf(word)] : [word];
      for (const name of variablesFor(word)) (vars[name] ??= []).push(...flag);
    }
  }
  return vars;
}
