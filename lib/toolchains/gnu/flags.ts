// Sorts a compiler driver's flags by the steps that need them.
import { RsconsError } from "../../system/errors.ts";
import { splitWords } from "../../system/process/shell_words.ts";
import { MSVC_TAKES_VALUE, msvcDestination } from "../msvc/flags.ts";

const VALUES: Record<string, string> = { "-D": "CPPDEFINES", "-I": "CPPPATH", "-L": "LIBPATH", "-l": "LIBS" };
// deno-fmt-ignore
const TAKES_VALUE = new Set([
  "-arch", "-target", "-x", "-mllvm", "--param", "--sysroot", "-B", "-F", "-U", "-MF", "-MQ", "-MT", "-specs", "--specs",
  "-idirafter", "-iframework", "-imacros", "-include", "-include-pch", "-iprefix", "-iquote", "-isysroot", "-isystem",
  "-iwithprefix", "-iwithprefixbefore", "-Xassembler", "-Xclang", "-Xlinker", "-Xpreprocessor",
  "-framework", "-weak_framework", "-rpath", "-T", "-e", "-u", "-z", "-force_load", "-undefined", "-install_name",
]);

/** A linker's option at the end of a `-Wl,`, whose value is then the next word. */
const LINKER_TAKES_VALUE =
  /^-Wl,(?:.*,)?--?(?:[eRTuz]|exclude-libs|version-script|dynamic-list|script|rpath(?:-link)?|soname|Map|wrap|defsym|undefined|entry|out-implib|dynamic-linker|just-symbols|retain-symbols-file|force_load|install_name|(?:un)?exported_symbols_list)$/s;

/** The first that matches a flag gives its variables. */
const DESTINATIONS: [RegExp, string[]][] = [
  [/^--?std=(?:c|gnu)\+\+/, ["CXXFLAGS"]],
  [/^--?std=(?:(?:c|gnu)\d|iso9899)/, ["CFLAGS"]],
  [/^-Wa,/, ["ASFLAGS"]],
  [/^-Wp,/, ["CPPFLAGS"]],
  [/^-(?:mllvm|undef)$/, ["CCFLAGS"]],
  [/^-(?:Wl,|T|u|fuse-ld=|-ld-path=|static|shared|-entry=|-?(?:rt|unwind)lib=)/, ["LDFLAGS"]],
  [/^-(?:Xlinker|(?:weak_)?framework|force_load|install_name|rpath|rdynamic|e|s|z|(?:no-)?pie)$/, ["LDFLAGS"]],
  [/^-(?:mwindows|mconsole|nostdlib|nostdlib\+\+|nostartfiles|nodefaultlibs|nolibc)$/, ["LDFLAGS"]],
  // These choose the machine, and so also the libraries that the driver links.
  [
    /^-(?:m(?:16|32|x32|64|thumb|arm|(?:big|little)-endian)$|m(?:cpu|arch|fpu|float-abi|abi|mcu)=|target$|-target=)/,
    ["CCFLAGS", "ASFLAGS", "LDFLAGS"],
  ],
  [/^-(?:m|B|F|-sysroot|-?specs|-gcc-toolchain|arch$|isysroot$|pthread$|pg$|-?coverage$)/, ["CCFLAGS", "LDFLAGS"]],
  [
    /^-f(?:no-)?(?:lto|openmp|openacc|sanitize|profile-(?:arcs|generate|instr-generate)|cs-profile-generate)/,
    ["CCFLAGS", "LDFLAGS"],
  ],
  [/^--?stdlib=/, ["CXXFLAGS", "LDFLAGS"]],
];

/** A linker's options that act on the libraries after them, and the libraries themselves. */
const POSITIONAL =
  /^(?:--?(?:(?:no-)?whole-archive|end-(?:group|lib)|start-lib|(?:push|pop)-state|B(?:static|dynamic)|d[ny]|static|(?:call|non)_shared|format=.*|b|\))|-l.+)$/s;
/** With no library beside them, these are meant for the whole link, its sources too. */
const POSITIONAL_AMONG_LIBRARIES = /^(?:--?(?:(?:no-)?(?:as-needed|copy-dt-needed-entries)|start-group|\())$/;

/** The words that a program printed when it was asked for one side's flags alone. */
export interface PrintedFor {
  compile: readonly string[];
  link: readonly string[];
}

/** Each flag with its value, if that is a word of its own. */
function splitFlags(text: string, isMsvc: boolean): string[][] {
  const words = splitWords(text), flags: string[][] = [];
  for (let i = 0; i < words.length; i++) {
    const word = words[i];
    if (word === "") continue;
    if (isMsvc && MSVC_TAKES_VALUE.includes(word) && words[i + 1]) flags.push([word + words[++i]]);
    else if (LINKER_TAKES_VALUE.test(word) && /^(?:-Wl,|[^-])/.test(words[i + 1] ?? "")) flags.push([word, words[++i]]);
    else if (!TAKES_VALUE.has(word) && !Object.hasOwn(VALUES, word)) flags.push([word]);
    else if (words[++i]) flags.push([word, words[i]]);
    else throw new RsconsError(`The flag ${word} has no value in: ${text.trim()}`);
  }
  return flags;
}

/** The flag as one entry of `LIBS`, if its place among the libraries matters. */
function positionalEntry([flag, value]: readonly string[], amongLibraries: boolean): string | undefined {
  const entry = flag === "-Xlinker" && !value.includes(",") ? `-Wl,${value}` : flag;
  if (!entry.startsWith("-Wl,") || (flag !== "-Xlinker" && value !== undefined)) return undefined;
  const words = entry.split(",").slice(1);
  const isPositional = (word: string): boolean =>
    POSITIONAL.test(word) || (amongLibraries && POSITIONAL_AMONG_LIBRARIES.test(word));
  const isArchive = flag !== "-Xlinker" && /^[^-].*\.a$/s.test(words[0]);
  return isArchive || words.some(isPositional) ? entry : undefined;
}

function variablesFor(flag: string, printedFor: PrintedFor | undefined): string[] {
  if (flag[0] !== "-") return ["LIBS"];
  const known = DESTINATIONS.find(([pattern]) => pattern.test(flag))?.[1] ?? ["CCFLAGS"];
  if (known.includes("LDFLAGS") || !printedFor?.link.includes(flag)) return known;
  return printedFor.compile.includes(flag) ? [...known, "LDFLAGS"] : ["LDFLAGS"];
}

/**
 * Which of the flags that a command such as pkg-config has printed are for the link, where the flags do not tell.
 * `printedWithout` runs the command again, less one of its options.
 */
export function sidesOf(
  words: readonly string[],
  printed: string,
  printedWithout: (option: string) => string,
): PrintedFor | undefined {
  const staysFromLink = (flag: string): boolean =>
    flag[0] === "-" && variablesFor(flag, undefined).join() === "CCFLAGS";
  if (!words.includes("--libs") || !parseFlags(printed).CCFLAGS?.some(staysFromLink)) return undefined;
  if (!words.includes("--cflags")) return { compile: [], link: splitWords(printed) };
  return { compile: splitWords(printedWithout("--libs")), link: splitWords(printedWithout("--cflags")) };
}

/** Sorts what a line for the shell prints, which `run` gives. */
export function parsePrintedFlags(
  line: string,
  run: (line: string) => string,
  isMsvc = false,
): Record<string, string[]> {
  const printed = run(line), words = line.split(/(\s+)/);
  const printedWithout = (option: string): string => run(words.filter((word) => word !== option).join(""));
  // In a line of several commands, one might be left with nothing to ask.
  return parseFlags(printed, /[;&|`(\n]/.test(line) ? undefined : sidesOf(words, printed, printedWithout), isMsvc);
}

/** Sorts compiler flags into the variables that they belong to. */
export function parseFlags(text: string, printedFor?: PrintedFor, isMsvc = false): Record<string, string[]> {
  const flags = splitFlags(text, isMsvc), vars: Record<string, string[]> = {};
  const hasLibrary = flags.some(([flag]) => flag[0] !== "-" || flag[1] === "l");
  for (const words of flags) {
    const [flag, value] = words, prefix = flag.slice(0, 2), entry = positionalEntry(words, hasLibrary);
    const ofMsvc = isMsvc ? msvcDestination(flag) : undefined;
    if (ofMsvc) (vars[ofMsvc[0]] ??= []).push(ofMsvc[1]);
    else if (entry !== undefined) (vars.LIBS ??= []).push(entry);
    else if (Object.hasOwn(VALUES, prefix)) (vars[VALUES[prefix]] ??= []).push(value ?? flag.slice(2));
    else for (const name of variablesFor(flag, printedFor)) (vars[name] ??= []).push(...words);
  }
  return vars;
}
