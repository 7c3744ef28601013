// A compiler driver runs further programs, and adds folders, start files and libraries to what it is given. This asks it
// which, in ways that write no file.
import type { Files } from "../../engine/files/files.ts";
import { asArgument, SOURCES } from "../../engine/graph/command.ts";
import { nameOf } from "../../system/fs/paths.ts";
import { platform } from "../../system/platform.ts";
import { splitPosixWords } from "../../system/process/shell_words.ts";
import type { Tool } from "../known_tools.ts";
import { isModuleInterface, suffixOf } from "../suffixes.ts";
import type { ToolLookup } from "../tool_lookup.ts";
import { withResponseFiles } from "./arguments.ts";
import { DriverAnswers, type Question } from "./driver_answers.ts";

/** The options that bear on a compiler's own folders. */
const MOVES_FOLDERS =
  /^-(?:-sysroot|isysroot|-?target|B|-?specs|-config|nostd|stdlib|-gcc-|resource-dir|m(?!llvm)|ffreestanding)/;
/** The further options that bear on which programs it runs. */
const CHOOSES_PROGRAMS =
  /^-(?:f(?:no-)?(?:integrated-as|lto)|no-integrated|gsplit-dwarf|wrapper$|x|[ES]$|fsyntax-only)/;
const TAKES_A_WORD = ["--sysroot", "-isysroot", "-target", "-B", "-specs", "--specs", "--config", "-resource-dir"];
/** The options of ldc2 that bear on a link. */
const LDC_LINKS =
  /^--?(?:L.|Xcc=|conf=|defaultlib|platformlib|link|static|shared|betterC|m32|m64|mtriple=|fsanitize=|flto)/;
const STOPS_BEFORE_LINK = /^(?:-[cSE]|-MM?|-fsyntax-only|--?o-|--?lib|--?run|--)$/;

/** What stands behind a driver for one command. Each is a path, but a program without a `/` is sought on PATH. */
export interface Behind {
  programs: string[];
  /** Its specs, its configuration, its plugins. Some may be absent, and count if they come. */
  files: string[];
}

export interface Link extends Behind {
  linker: string | undefined;
  /** What the linker gets, less the sources. */
  arguments: readonly string[];
}

/** With a response file the driver would hand the linker one too. */
export function argumentsOf({ words }: Tool): string[] {
  return withResponseFiles(words.slice(1)).filter((word) => word[0] !== "@");
}

export function mayLink(tool: Tool): boolean {
  return (tool.kind ?? "ar") !== "ar" && tool.kind !== "msvc" &&
    !argumentsOf(tool).some((word) => STOPS_BEFORE_LINK.test(word));
}

function optionsMatching(words: readonly string[], ...patterns: RegExp[]): string[] {
  const isValue = (i: number): boolean =>
    TAKES_A_WORD.includes(words[i - 1]) ||
    (patterns.includes(CHOOSES_PROGRAMS) && /^-(?:x|wrapper)$/.test(words[i - 1]));
  return words.filter((word, i) => isValue(i) || patterns.some((pattern) => pattern.test(word)))
    .map((word) => word.replace(/\0./g, nothing));
}

/** Stands for a step's own files in a question. gcc for Windows takes NUL as input and output for one file. */
const nothing = (marker: string): string => !platform.windows ? "/dev/null" : marker === SOURCES ? "." : "NUL";
const isGcc = ({ kind, wasAsked }: Tool): boolean => wasAsked && kind === "gcc";

/** The commands that `-###` printed, which are indented. */
function commandsIn(printed: string): string[][] {
  return printed.split("\n").filter((line) => /^ [^ (]/.test(line)).flatMap((line) => {
    try {
      return [splitPosixWords(line)];
    } catch {
      return [];
    }
  });
}

function configurationIn(printed: string): string[] {
  return [...printed.matchAll(/^(?:Reading specs from|Configuration file:) (.+)/gm)].map((match) => match[1]);
}

/** Where `-B` would have the driver find these programs first. */
function placesOfPrograms(words: readonly string[], programs: readonly string[]): string[] {
  const prefixes = words.flatMap((word, i) => word === "-B" ? words[i + 1] ?? [] : /^-B(.+)/s.exec(word)?.[1] ?? []);
  return prefixes.flatMap((prefix) => programs.flatMap((each) => [prefix + nameOf(each), `${prefix}/${nameOf(each)}`]));
}

/** What a driver's answer about a compile depends on. clang runs the same programs for C, C++ and their modules. */
function questionAbout({ isClang }: Tool, options: readonly string[], source: string): string[] {
  const isOfC = isClang && (/\.(?:c|cc|cpp|cxx)$/.test(source) || isModuleInterface(source));
  if (!isOfC) return [...options, suffixOf(source)];
  return [options.join(" ").replace(/-x (?:c|c\+\+|c\+\+-module|none) /g, "")];
}

function aboutFolders(tool: Tool, source: string): Question {
  const language = /\.[csS]$/.test(source) && !tool.words[0].includes("++") ? "c" : "c++";
  return { args: [...optionsMatching(argumentsOf(tool), MOVES_FOLDERS), "-E", "-v", "-x", language, "-"] };
}

function aboutCompile(tool: Tool, source: string): Question {
  const options = [...optionsMatching(argumentsOf(tool), MOVES_FOLDERS, CHOOSES_PROGRAMS), "-###", "-c", "-o", "x.o"];
  return { args: [...options, asArgument(source)], key: questionAbout(tool, options, source) };
}

function aboutLink(tool: Tool): Question {
  return { args: ["-###", ...argumentsOf(tool).map((word) => word.replace(/\0./g, nothing))] };
}

/** An option that names a file or a folder which the build may yet make, and which would then change an answer. */
const NAMES_PLACE = /^-(?:-sysroot|isysroot|B|-?specs|-config|-gcc-|resource-dir|fuse-ld|-ld-path)/;

export class Drivers {
  readonly #answers: DriverAnswers;

  constructor(private readonly lookup: ToolLookup, files: Pick<Files, "epoch">) {
    this.#answers = new DriverAnswers(() => files.epoch);
  }

  /** Starts to ask what a compile of `source`, or with none a link, will need. Gives the answers yet to come. */
  askAhead(tool: Tool, source: string | undefined): Promise<void>[] {
    if (!isGcc(tool) || argumentsOf(tool).some((word) => NAMES_PLACE.test(word)) || /\.di?$/.test(source ?? "")) {
      return [];
    }
    const questions = source !== undefined
      ? [aboutCompile(tool, source), aboutFolders(tool, source)]
      : mayLink(tool)
      ? [aboutLink(tool), ...tool.isClang ? [] : [{ args: ["-print-prog-name=ld"] }]]
      : [];
    return questions.flatMap((question) => this.#answers.askAhead(tool, question) ?? []);
  }

  /**
   * Where it looks for headers unasked: in the order searched, after those that are skipped while they are missing.
   * With `mayRecall`, the answer of an earlier build will do.
   */
  ownFolders(tool: Tool, source: string, mayRecall: boolean): string[] {
    if (!isGcc(tool) || /\.di?$/.test(source)) return [];
    const { args } = aboutFolders(tool, source);
    return this.lookup.known.remember(tool.words[0], args.join(" "), mayRecall, () => {
      const [before, list = ""] = this.#ask(tool, args).stderr.split("#include <...> search starts here:");
      const missing = before.matchAll(/^ignoring nonexistent directory "(.*)"/gm);
      return [...missing, ...list.split("End of search list.")[0].matchAll(/^ (.+)/gm)].map((match) => match[1]);
    });
  }

  /** `assembler` is the program that gets the compiler's output, if that is one of its own. */
  behindCompile(tool: Tool, source: string): Behind & { assembler?: string } {
    if (tool.kind === "ldc") return { programs: [], files: this.#ldcConfiguration(tool) };
    if (!isGcc(tool)) return { programs: [], files: [] };
    const question = aboutCompile(tool, source), options = question.args, { stderr } = this.#answers.to(tool, question);
    const commands = commandsIn(stderr).filter(([, first]) => !first?.startsWith("-cc1"));
    // `-wrapper` puts a command before each of them.
    const wrapper = options.includes("-wrapper") ? options[options.indexOf("-wrapper") + 1]?.split(",") ?? [] : [];
    const programs = commands.flatMap((words) =>
      words[0] === wrapper[0] ? [words[0], words[wrapper.length]] : words[0]
    );
    return {
      programs,
      files: [...configurationIn(stderr), ...placesOfPrograms(options, programs)],
      assembler: programs.find((program) => /(?:^|[/-])as(?:\.exe)?$/.test(program)),
    };
  }

  /** Undefined if the tool cannot tell, or would not link. */
  link(tool: Tool): Link | undefined {
    if (!tool.wasAsked || !mayLink(tool)) return undefined;
    const words = argumentsOf(tool);
    if (tool.kind === "plain") return { programs: [], files: [], linker: tool.words[0], arguments: words };
    if (tool.kind === "ldc") return this.#ldcLink(tool, words);
    const { stderr } = this.#answers.to(tool, aboutLink(tool));
    const [program, ...args] = commandsIn(stderr).findLast((each) => each.some((word) => /^-[lL]/.test(word))) ?? [];
    if (program === undefined) return undefined;
    const options = optionsMatching(words, MOVES_FOLDERS);
    const pathOf = (name: string): string => this.#ask(tool, [...options, `-print-prog-name=${name}`]).stdout.trim();
    const flavour = args.findLast((word) => word.startsWith("-fuse-ld="))?.replace("-fuse-ld=", ".") ?? "";
    const linker = nameOf(program).startsWith("collect2") ? pathOf(`ld${flavour}`) : program;
    const programs = [program, linker];
    if (!tool.isClang && words.some((word) => word.startsWith("-flto"))) {
      programs.push(
        ...["lto-wrapper", "lto1", "as", ...words.includes("-gsplit-dwarf") ? ["objcopy"] : []].map(pathOf),
      );
    }
    const plugins = args.filter((_, i) => args[i - 1] === "-plugin");
    const files = [...configurationIn(stderr), ...plugins, ...placesOfPrograms(options, programs)];
    return { programs: programs.filter(Boolean), files, linker, arguments: args };
  }

  /** ldc2 links through a C driver, and quotes nothing that it prints. So printf stands in, with an object as its format. */
  #ldcLink(tool: Tool, words: readonly string[]): Link | undefined {
    const given = words.filter((word) => LDC_LINKS.test(word) && !word.includes("\0"));
    const handed = this.#ask(tool, ["%s\\0.o", ...given, "--gcc=printf"]).stdout.split("\0.o").slice(0, -1);
    if (handed.length === 0) return undefined;
    const cc = words.findLast((word) => /^--?gcc=/.test(word))?.replace(/^.*?=/, "") ?? (Deno.env.get("CC") || "cc");
    const driver = this.lookup.of({ ...tool, words: [cc, ...handed] }, true);
    const link = (driver.kind === "ldc" ? undefined : this.link(driver)) ??
      { programs: [], files: [], linker: undefined, arguments: handed };
    return { ...link, programs: [cc, ...link.programs], files: [...this.#ldcConfiguration(tool), ...link.files] };
  }

  #ldcConfiguration(tool: Tool): string[] {
    if (!tool.wasAsked) return [];
    const options = argumentsOf(tool).filter((word) => /^--?conf=/.test(word));
    const found = /^config +(.+) \(/m.exec(this.#ask(tool, [...options, "-v"]).stdout)?.[1];
    return [...found ? [found] : [], ...options.length === 0 ? ["ldc2.conf"] : []];
  }

  #ask(tool: Tool, args: readonly string[]): { stdout: string; stderr: string } {
    return this.#answers.to(tool, { args });
  }
}
