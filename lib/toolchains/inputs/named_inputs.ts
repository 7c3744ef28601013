// The inputs that a command has without anyone declaring them: the programs that it runs, the libraries that it finds,
// and the files that its options name. They are looked up anew in every build, so another one found is a change.
import type { FileId } from "../../engine/files/files.ts";
import type { CommandTemplate } from "../../engine/graph/command.ts";
import { NONE } from "../../engine/graph/step.ts";
import type { ToolContext } from "../../engine/graph/tools.ts";
import { childOf, nameOf } from "../../system/fs/paths.ts";
import { isExecutable } from "../../system/fs/stat.ts";
import { programCandidates, searchPath } from "../../system/process/which.ts";
import { linkerWords } from "../gnu/arguments.ts";
import { namedByLinkerScript } from "../gnu/linker_script.ts";
import { isLauncher, isMasquerade } from "../launchers.ts";
import { nativeTarget } from "../targets.ts";
import { isCompiler } from "../tool_kind.ts";

const INTERPRETER = /^(?:(?:ba|da|z)?sh|python[\d.]*|perl|ruby|node|lua[\d.]*|tclsh)$/;
const NAMES_A_FILE =
  /^(?:@|-T|--?(?:script|specs|version-script|dynamic-list|just-symbols|retain-symbols-file)=|-f(?:plugin|profile-use|sanitize-ignorelist)=)(.+)$/s;
const TAKES_A_FILE = /^(?:-T|--?(?:script|specs|version-script|dynamic-list|include-pch)|-exported_symbols_list)$/;
const NAME_NOTHING = ["-c", "-D", "-g", "-I", "-M", "-O", "-W"];
const LINKER_INPUT = /^[^-].*\.(?:a|o|obj|lib|dll|dylib|lds?|so(?:\.\d+)*)$/s;
const STATIC = /^--?(?:static|Bstatic|dn|non_shared|r)$/;

interface Search {
  mayBeStatic: boolean;
  absent?: Set<FileId>;
}

export class NamedInputs {
  #epoch = 0;
  readonly #ofTemplate = new Map<CommandTemplate, readonly FileId[]>();
  readonly #ofProgram = new Map<string, FileId | undefined>();
  readonly #ofScript = new Map<FileId, readonly string[]>();

  constructor(private readonly context: ToolContext) {}

  ofTemplate(template: CommandTemplate, compiles: boolean): readonly FileId[] {
    this.#forgetIfStale();
    return this.#ofTemplate.get(template) ?? this.#lookUp(template, compiles);
  }

  #lookUp(template: CommandTemplate, compiles: boolean): readonly FileId[] {
    const inputs = [...new Set(template.commands.flatMap((words) => this.ofCommand(words, compiles)))];
    this.#ofTemplate.set(template, inputs);
    return inputs;
  }

  ofCommand(words: readonly string[], compiles = false): FileId[] {
    this.#forgetIfStale();
    if (words.length > 1 && isLauncher(words[0])) words = words.slice(1);
    if (words.length === 0) return [];
    const inputs = [this.#program(words[0])];
    if (words[1] && words[1][0] !== "-" && INTERPRETER.test(nameOf(words[0]))) inputs.push(this.#present(words[1]));
    const named = compiles || isCompiler(words[0]) ? this.#named(linkerWords(words.slice(1))) : [];
    return inputs.concat(named).filter((file) => file !== undefined);
  }

  /**
   * The files that a linker reads when it gets these very arguments. `absent` takes those that it would have preferred.
   */
  ofLinker(words: readonly string[], absent: Set<FileId>): FileId[] {
    this.#forgetIfStale();
    return this.#named(words, { absent, mayBeStatic: words.some((word) => STATIC.test(word)) });
  }

  #forgetIfStale(): void {
    if (this.#epoch === this.context.files.epoch) return;
    this.#epoch = this.context.files.epoch;
    this.#ofTemplate.clear();
    this.#ofProgram.clear();
    this.#ofScript.clear();
  }

  /** The file at a path, if it is there or a step makes it. */
  #present(path: string): FileId | undefined {
    if (path.includes("\0")) return undefined;
    const file = this.context.files.path(path);
    return this.context.isAvailable(file) ? file : undefined;
  }

  #program(name: string): FileId | undefined {
    if (this.#ofProgram.has(name)) return this.#ofProgram.get(name);
    let program: FileId | undefined;
    for (const path of programCandidates(name)) {
      const file = this.#present(path);
      if (file === undefined) continue;
      if (this.context.makerOf(file) || (isExecutable(path) && !isMasquerade(path))) {
        program = file;
        break;
      }
    }
    // A link to ccache that is named by its path runs the compiler of that name on PATH.
    if (program === undefined && name.includes("/") && !name.includes("\0") && isExecutable(name)) {
      program = this.#program(nameOf(name));
    }
    this.#ofProgram.set(name, program);
    return program;
  }

  #named(words: readonly string[], search: Search = { mayBeStatic: true }): FileId[] {
    const folders: string[] = [], prefixes: string[] = [], names: string[] = [];
    let sysroot = "";
    for (let i = 0; i < words.length; i++) {
      // Most words name nothing, and each pattern that is tried must first be compiled.
      if (words[i].includes("\0") && words[i].length === 2 || NAME_NOTHING.includes(words[i].slice(0, 2))) continue;
      if (words[i] === "-o") {
        i++;
        continue;
      }
      const word = words[i].replace(/^--library-path=/, "-L").replace(/^--library=/, "-l");
      const named = NAMES_A_FILE.exec(word)?.[1];
      if (word === "-of" || /^--?(soname|h|install_name|out-implib)$/.test(word)) i++;
      else if (word.startsWith("-L")) folders.push(word.slice(2) || (words[++i] ?? "."));
      else if (/^-B($|.*\/)/s.test(word)) prefixes.push(word.slice(2) || (words[++i] ?? "."));
      else if (word.startsWith("--sysroot")) sysroot = word.slice("--sysroot=".length) || (words[++i] ?? "");
      else if (word.startsWith("-l")) names.push(`-l${word.slice(2) || (words[++i] ?? "")}`);
      else if (named) names.push(named);
      else if (TAKES_A_FILE.test(word)) names.push(words[++i] ?? ".");
      else if (LINKER_INPUT.test(word)) names.push(word);
    }
    const given = [".", ...folders];
    folders.push(
      ...prefixes,
      ...searchPath("LIBRARY_PATH").map((folder) => folder || "."),
      ...nativeTarget.libraryFolders(Deno.build.arch).map((folder) => sysroot + folder),
    );
    const find = (name: string, places: readonly string[]): FileId[] => {
      if (name.startsWith("-l")) {
        return this.#library(
          name[2] === ":" ? [name.slice(3)] : nativeTarget.libraryNames(name.slice(2)),
          folders,
          search,
        );
      }
      const file = this.#present(name);
      return file === undefined ? this.#library([name], places, search) : [file];
    };
    const inputs = new Set(names.flatMap((name) => find(name, given)));
    for (const input of inputs) {
      for (const name of this.#namedBy(input)) for (const file of find(name, folders)) inputs.add(file);
    }
    return [...inputs];
  }

  #namedBy(file: FileId): readonly string[] {
    const path = this.context.files.names[file];
    if (this.context.makerOf(file)?.traits.makesBinaries || /\.o(bj)?$/.test(path)) return NONE;
    if (!this.#ofScript.has(file)) this.#ofScript.set(file, namedByLinkerScript(path));
    return this.#ofScript.get(file)!;
  }

  /** If a link may be static, the search goes on past shared libraries to the first archive, the last of `names`. */
  #library(names: readonly string[], folders: readonly string[], { mayBeStatic, absent }: Search): FileId[] {
    const found: FileId[] = [];
    for (const folder of folders) {
      for (const name of names) {
        const path = childOf(folder, name), file = this.#present(path);
        if (file === undefined) {
          if (absent && !path.includes("\0")) absent.add(this.context.files.path(path));
          continue;
        }
        found.push(file);
        if (!mayBeStatic || name === names.at(-1)) return found;
      }
    }
    return found;
  }
}
