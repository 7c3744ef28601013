// A compiler driver adds folders of its own to a compile, and start files, libraries and folders to a link. This asks it
// which, in ways that write no file.
import { platform } from "../../system/platform.ts";
import { commandFor } from "../../system/process/child.ts";
import { splitWords } from "../../system/process/shell_words.ts";
import { which } from "../../system/process/which.ts";
import { isLauncher } from "../launchers.ts";
import { isLdc, takesGccOptions, toolKindOf } from "../tool_kind.ts";
import { withResponseFiles } from "./arguments.ts";

/** The options that bear on a compiler's own folders. */
const MOVES_FOLDERS =
  /^-(?:-sysroot|isysroot|-?target|B|-?specs|nostd|stdlib|-gcc-|resource-dir|m(?!llvm)|ffreestanding)/;
const TAKES_A_WORD = ["--sysroot", "-isysroot", "-target", "-B", "-specs", "--specs", "-resource-dir"];
/** The options of ldc2 that bear on a link. */
const LDC_LINKS =
  /^--?(?:L.|Xcc=|conf=|defaultlib|platformlib|link|static|shared|betterC|m32|m64|mtriple=|fsanitize=|flto)/;

/** A script may not know the option, and do its work twice. */
function isScript(path: string): boolean {
  const file = Deno.openSync(path), start = new Uint8Array(2);
  try {
    file.readSync(start);
  } finally {
    file.close();
  }
  return String.fromCharCode(...start) === "#!";
}

/** The tool of a command's template, and its arguments. */
function parts(template: readonly string[]): [driver: string, words: string[]] {
  const [driver = "", ...given] = isLauncher(template[0] ?? "") ? template.slice(1) : template;
  // With a response file the driver would hand the linker one too.
  return [driver, withResponseFiles(given).filter((word) => word[0] !== "@")];
}

/** What the driver prints on one stream; nothing if it cannot be asked. */
function ask(driver: string, args: readonly string[], stream: "stdout" | "stderr"): string {
  try {
    const path = which(driver);
    if (path === undefined || isScript(path)) return "";
    const options = { stdin: "null", stdout: "null", stderr: "null", [stream]: "piped", env: { LC_ALL: "C" } } as const;
    return new TextDecoder().decode(commandFor([driver, ...args], options).outputSync()[stream]);
  } catch {
    // The step itself will say what is wrong.
    return "";
  }
}

/** Knows the folders where compilers look for headers unasked. */
export class OwnFolders {
  readonly #known = new Map<string, string[]>();

  /** In the order searched, after those that are skipped as long as they are missing. */
  of(template: readonly string[], source: string): string[] {
    const [driver, words] = parts(template);
    if (toolKindOf(driver) !== "gcc") return [];
    const args = words.filter((word, i) => MOVES_FOLDERS.test(word) || TAKES_A_WORD.includes(words[i - 1]));
    args.push("-E", "-v", "-x", /\.[csS]$/.test(source) && !driver.includes("++") ? "c" : "c++", "-");
    const key = [driver, ...args].join("\n");
    if (!this.#known.has(key)) {
      const [before, list = ""] = ask(driver, args, "stderr").split("#include <...> search starts here:");
      const missing = before.matchAll(/^ignoring nonexistent directory "(.*)"/gm);
      const searched = list.split("End of search list.")[0].matchAll(/^ (.+)/gm);
      this.#known.set(key, [...missing, ...searched].map((match) => match[1]));
    }
    return this.#known.get(key)!;
  }
}

/** The arguments that the linker gets for a command's template, less the sources; none if its tool cannot tell. */
export function linkerArguments(template: readonly string[]): string[] {
  const [driver, words] = parts(template), nothing = platform.windows ? "NUL" : "/dev/null";
  if (isLdc(driver)) return ldcLinkerArguments(driver, words);
  if (!takesGccOptions(driver)) return [];
  const printed = ask(driver, ["-###", ...words.map((word) => word.replace(/\0./g, nothing))], "stderr");
  // Commands are indented, and the link is the last one with a library.
  const link = printed.split("\n").findLast((line) => line[0] === " " && / "?-[lL]/.test(line));
  try {
    return splitWords(link ?? "").slice(1);
  } catch {
    return [];
  }
}

/** ldc2 links through a C driver, and quotes nothing that it prints. So printf stands in, with an object as its format. */
function ldcLinkerArguments(driver: string, words: readonly string[]): string[] {
  const given = words.filter((word) => LDC_LINKS.test(word) && !word.includes("\0"));
  const handed = ask(driver, ["%s\\0.o", ...given, "--gcc=printf"], "stdout").split("\0.o").slice(0, -1);
  if (handed.length === 0) return [];
  const cc = words.findLast((word) => /^--?gcc=/.test(word))?.replace(/^.*?=/, "") ?? (Deno.env.get("CC") || "cc");
  const linked = isLdc(cc) ? [] : linkerArguments([cc, ...handed]);
  return linked.length > 0 ? linked : handed;
}
