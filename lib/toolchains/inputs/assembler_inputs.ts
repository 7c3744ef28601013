// The files that `.incbin` and `.include` bring in, of which neither a depfile nor a compiler cache knows.
import type { FileId, Files } from "../../engine/files/files.ts";
import { asArgument, type CommandTemplate, fromCommandFolder, SOURCES } from "../../engine/graph/command.ts";
import type { InputList, StepFacts } from "../../engine/graph/tools.ts";
import { isInstalledWithSystem, nameOf } from "../../system/fs/paths.ts";
import { FileKind, kindOf } from "../../system/fs/stat.ts";
import { argumentsOf, type Drivers } from "../gnu/driver.ts";
import { hasAssemblerDirective, sourceText } from "../gnu/include_scan.ts";
import { SearchPath } from "../gnu/search_path.ts";
import { ask, type Tool } from "../known_tools.ts";
import { suffixOf } from "../suffixes.ts";
import type { ToolLookup } from "../tool_lookup.ts";
import { parseDepfile } from "./depfile.ts";
import { listedFiles } from "./link_inputs.ts";

/** Under these the option would end up in the object, or the list would name a file that the compile leaves. */
const SPOILS_LIST = /^(?:-flto|--?save-temps|-Wa,.*-MD|--MD)/;
const DIRECTIVE = /\.inc(?:bin|lude)\s*"([^"\n]+)"/gi;

/** Preprocessed C or assembly as the assembler gets it: adjacent strings are joined, and their escapes undone. */
function asAssembly(text: string): string {
  return `${text}\n${text.replace(/^#.*/gm, "").replace(/(?<!\\)"\s*"/g, "").replace(/\\(["\\])/g, "$1")}`;
}

export class AssemblerInputs {
  readonly #hasDirective = new Map<FileId, { hash: number; answer: boolean }>();
  readonly #listing = new WeakMap<CommandTemplate, Map<string, boolean>>();

  constructor(
    private readonly files: Files,
    private readonly lookup: ToolLookup,
    private readonly drivers: Drivers,
  ) {}

  /**
   * `read` has the headers as far as they are known. The option for GNU as's list would make a cache miss and a farm
   * compile here, so behind a launcher only a step that has such a directive gets it.
   */
  listOf(step: StepFacts, read: readonly FileId[], path: string, hasLauncher: boolean): InputList | undefined {
    const { files } = this, sources = step.sources.filter((file) => files.isPath(file));
    const tools = this.lookup.ofStep(step), tool = tools.find(({ kind }) => kind === "gcc") ?? tools[0];
    if (sources.length === 0 || !tool) return undefined;
    const canList = sources.length === 1 && this.#canList(step, tool, files.names[sources[0]]);
    if ((hasLauncher || !canList) && ![...sources, ...read].some((file) => this.#mayUseDirective(file))) {
      return undefined;
    }
    // A script may have a cache behind it.
    const mayBeCached = hasLauncher || !tool.wasAsked || tool.wrapped.length > 0;
    if (!canList) return { options: [], bypassCaches: mayBeCached, read: () => this.#scan(step, tool) };
    // The list also has the name that `.file` gives, which is the source's without its folder.
    const isInput = (name: string): boolean => name !== nameOf(files.names[sources[0]]);
    return {
      options: path.includes(",") ? ["-Xassembler", "--MD", "-Xassembler", path] : [`-Wa,--MD,${path}`],
      bypassCaches: hasLauncher,
      read: (text) => listedFiles(parseDepfile(text ?? "").filter(isInput), tool.cwd, files),
    };
  }

  #canList({ template, traits }: StepFacts, tool: Tool, source: string): boolean {
    if (traits.links || typeof template!.body === "string" || tool.wrapped.length > 0) return false;
    if (!this.#listing.has(template!)) this.#listing.set(template!, new Map());
    const known = this.#listing.get(template!)!, suffix = suffixOf(source);
    if (!known.has(suffix)) {
      const { assembler } = this.drivers.behindCompile(tool, source);
      const lists = assembler !== undefined &&
        this.lookup.of({ ...tool, words: [assembler] }, true).listsInputs === true;
      known.set(suffix, lists && !argumentsOf(tool).some((word) => SPOILS_LIST.test(word)));
    }
    return known.get(suffix)!;
  }

  #mayUseDirective(file: FileId): boolean {
    const { files } = this, path = files.names[file];
    if (!files.isPath(file) || isInstalledWithSystem(path)) return false;
    files.observe(file);
    let known = this.#hasDirective.get(file);
    if (known?.hash !== files.low(file)) {
      this.#hasDirective.set(file, known = { hash: files.low(file), answer: hasAssemblerDirective(sourceText(path)) });
    }
    return known.answer;
  }

  /** For an assembler that keeps no list, as clang's: has the sources preprocessed, and follows the directives. */
  #scan(step: StepFacts, tool: Tool): FileId[] {
    const { files } = this, sources = step.sources.map((file) => files.label(file));
    const texts = sources.filter((path) => path.endsWith(".s")).map(sourceText);
    if (tool.wasAsked && tool.kind === "gcc") {
      const writes = /^-(?:[co]|M\w*|-?save-temps.*|Wp,-M.*)$/, words = argumentsOf(tool);
      const kept = words.filter((word, i) => !writes.test(word) && !/^-(?:o|M[FTQJ])$/.test(words[i - 1]));
      const args = kept.flatMap((word) => word === SOURCES ? sources.map(asArgument) : word.replace(/\0./g, "x"));
      texts.push(asAssembly(ask({ ...tool, words: [tool.words[0], ...args, "-E", "-w"] }).stdout));
    }
    const folders = [".", ...new SearchPath(tool.words, files, [], tool.cwd).folders], found = new Set<FileId>();
    for (const text of texts) {
      for (const [directive, name] of text.matchAll(DIRECTIVE)) {
        const path = folders.map((folder) => fromCommandFolder(folder, name)).find((each) =>
          kindOf(each) === FileKind.File
        );
        if (path === undefined || found.has(files.path(path))) continue;
        found.add(files.path(path));
        if (/^\.include/i.test(directive)) texts.push(sourceText(path));
      }
    }
    return [...found];
  }
}
