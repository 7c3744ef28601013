// Which results of compilers, linkers and archivers may be used again, and where. In doubt a step is left out.
import type { FileId } from "../../engine/files/files.ts";
import type { CacheTerms, FinishedRun, LaterTerms } from "../../engine/graph/cache_rules.ts";
import type { CommandTemplate } from "../../engine/graph/command.ts";
import type { StepFacts, ToolContext } from "../../engine/graph/tools.ts";
import type { StepTraits } from "../../engine/graph/traits.ts";
import { childOf, isInstalledWithSystem, nameOf } from "../../system/fs/paths.ts";
import { platform } from "../../system/platform.ts";
import { linkerWords } from "../gnu/arguments.ts";
import { argumentsOf, Drivers } from "../gnu/driver.ts";
import { SearchPath } from "../gnu/search_path.ts";
import { ask, realPathOf, type Tool } from "../known_tools.ts";
import { writesUnnamedInterface } from "../modules/by_hand.ts";
import { msvcInvocations } from "../msvc/commands.ts";
import { ToolLookup } from "../tool_lookup.ts";
import { hasDebugSections, hasTimeStamp, isElf, spellsTime } from "./contents.ts";
import {
  embedsPaths,
  hasDebugInfo,
  hidesFolder,
  linksData,
  nativeOptions,
  optionWithUnseenEffects,
  withoutMappedFolder,
  writesCounts,
} from "./options.ts";
import { MarkedSources, marksIn, type SourceMarks } from "./source_marks.ts";

/** These change what a tool makes, and yet are no reason to run a step again. The others are in its identity. */
const FURTHER_STEERING =
  /^(?:OBJC(?:PLUS)?_INCLUDE_PATH|CCC_\w+|CLANG_\w+|GCC_COMPARE_DEBUG|DEPENDENCIES_OUTPUT|SUNPRO_DEPENDENCIES|\w+_DEPLOYMENT_TARGET|DEVELOPER_DIR|GNUTARGET|LDEMULATION|DFLAGS|LD_LIBRARY_PATH|LD_PRELOAD|NIX_(?:CFLAGS|LDFLAGS|HARDENING)\w*)$/;

/** The environment variables with these names, in one order. */
export function variablesNamed(isWanted: (name: string) => boolean): [string, string][] {
  return Object.entries(Deno.env.toObject()).filter(([name]) => isWanted(name)).sort(([a], [b]) => a < b ? -1 : 1);
}

const isCompilerKind = ({ kind }: Tool): boolean => kind !== undefined && kind !== "ar";

const isInMsvcStyle = ({ template, traits }: StepFacts): boolean => msvcInvocations(template!, traits).length > 0;

export class ToolRules {
  readonly #lookup: ToolLookup;
  readonly #drivers: Drivers;
  readonly #sources: MarkedSources;
  readonly #terms = new WeakMap<CommandTemplate, CacheTerms>();
  readonly #processors = new Map<string, string>();
  readonly #steering = variablesNamed((name) => FURTHER_STEERING.test(name));
  /** The project's folder as a compiler names it. */
  readonly #folder: string;

  constructor(private readonly context: ToolContext) {
    const { files } = context, shells = platform.slashed(Deno.env.get("PWD") ?? files.root);
    this.#lookup = new ToolLookup(context.store);
    this.#drivers = new Drivers(this.#lookup, files);
    this.#sources = new MarkedSources(files);
    this.#folder = realPathOf(shells) === realPathOf(files.root) ? shells : files.root;
  }

  /** Why rscons may not know all that goes into a compile, a link or an archive, or all that comes out. */
  doubtAbout(step: StepFacts): string | undefined {
    if (isInMsvcStyle(step)) return "its tools are in MSVC style";
    const { template, traits, sources } = step, tools = this.#lookup.ofStep(step), [tool] = tools;
    if (tools.length !== 1 || step.function) return "it is more than one command";
    if (traits.archives) return tool.wasAsked ? undefined : this.#unknown(tool);
    const words = argumentsOf(tool), isScan = !traits.compiles && !traits.links;
    const option = optionWithUnseenEffects(
      tool.kind === "ldc" ? words : words.filter((word) => word !== "-D"),
      !tool.isClang && (isScan || !writesUnnamedInterface(words)),
    );
    if (option !== undefined) return `its option ${option} has effects that rscons cannot follow`;
    if (traits.tracesInputs) return undefined;
    if (!tool.wasAsked || !(tool.kind === "gcc" || tool.kind === "ldc" || tool.listsInputs)) return this.#unknown(tool);
    if (!traits.compiles || sources.every((file) => /\.(?:s|ll)$/.test(this.context.files.names[file]))) {
      return undefined;
    }
    const leavesOutSystem = words.some((word) => /^-(?:Wp,-)?MMD/.test(word)) &&
      !(words.includes("-MD") && words.includes("-MMD"));
    return template!.options.depfile === undefined || leavesOutSystem || (traits.links && sources.length > 1)
      ? "its compiler does not list every header"
      : undefined;
  }

  /** For any step with a command. */
  termsOf(step: StepFacts): CacheTerms {
    const template = step.template!;
    if (!this.#terms.has(template)) this.#terms.set(template, this.#findTerms(step));
    const terms = this.#terms.get(template)!;
    if (step.traits.holdsAbsolutePaths || template.options.refusesLaunchers) {
      return { ...terms, needsFolder: true, needsBuildDir: true };
    }
    return step.outputs.length > 1 && !terms.needsBuildDir ? { ...terms, needsBuildDir: true } : terms;
  }

  after(step: StepFacts, { inputs, written, began, ended }: FinishedRun): LaterTerms | string {
    const { traits } = step, tools = this.#lookup.ofStep(step), compilers = tools.filter(isCompilerKind);
    const compiles = traits.compiles || (!traits.makesBinaries && compilers.length > 0);
    const words = (traits.makesBinaries ? tools : compilers).flatMap(argumentsOf);
    if (written.some((file) => hasTimeStamp(file, began, ended))) return "its output holds a time stamp";
    const sources = compiles ? this.#withOrigins(inputs, (maker) => maker.compiles && !maker.links) : [];
    const refusal = compiles ? this.#useOfTime(step, sources, words) : undefined;
    if (refusal !== undefined) return refusal;
    if (compiles && !this.#hasFixedTime(step) && written.some((file) => spellsTime(file, began, ended))) {
      return "its output holds the time";
    }
    // Only the link reads such a file, and no list has it.
    const included = words.some((word) => word.startsWith("-flto"))
      ? this.#withOrigins(inputs).find((file) => this.#sources.of(file).includesInAssembler)
      : undefined;
    if (included !== undefined) return `${this.context.files.label(included)} has the assembler include a file`;
    const hasDebugInfo = (compiles || !traits.makesBinaries) && written.some(hasDebugSections);
    return {
      needsFolder: hasDebugInfo && !hidesFolder(words, this.#folder),
      needsBuildDir: traits.links && !written.every(isElf),
      sought: this.#soughtBySystemHeaders(step, sources),
    };
  }

  /** Whether running one of these programs of the build writes counts for coverage. */
  writesCounts(programs: readonly FileId[]): boolean {
    const makers = new Set(this.#withOrigins(programs).map((file) => this.context.makerOf(file)?.template));
    return [...makers].some((template) => template !== undefined && writesCounts(template.commands.flat()));
  }

  #unknown({ words: [program], wrapped }: Tool): string {
    return `rscons cannot tell what ${nameOf(wrapped.at(-1) ?? program ?? "its command")} reads and runs`;
  }

  #findTerms(step: StepFacts): CacheTerms {
    const { traits } = step, { body, options } = step.template!, folder = this.#folder;
    const tools = this.#lookup.ofStep(step).filter((tool) => traits.makesBinaries || isCompilerKind(tool));
    const words = tools.flatMap(argumentsOf), settings = { ...options, launcher: undefined, forEditors: undefined };
    const text = typeof body === "string" ? body : body.map((word) => withoutMappedFolder(word, folder));
    const named = new Set(String([body, options.script]).match(/(?<=[$%]\{?)\w+/g));
    const variables = [this.#steering, named.size > 0 ? variablesNamed((name) => named.has(name)) : []];
    const showsFolder = (traits.compiles || !traits.makesBinaries) && hasDebugInfo(words) &&
      !hidesFolder(words, folder);
    const isPlain = traits.makesBinaries && typeof body !== "string" && !embedsPaths(words) &&
      tools.every(({ kind, wasAsked }) => wasAsked && kind !== "ldc") &&
      !(traits.links && linksData(linkerWords(words)));
    return {
      command: JSON.stringify([text, settings, variables, tools.map((tool) => this.#processorOf(tool))]),
      needsFolder: showsFolder || embedsPaths(words) || isInMsvcStyle(step),
      needsBuildDir: !isPlain || isInMsvcStyle(step),
    };
  }

  /** What `-march=native` and its like stand for on this machine. */
  #processorOf(tool: Tool): string {
    const options = tool.wasAsked ? nativeOptions(argumentsOf(tool)) : [];
    if (options.length === 0) return "";
    const question = tool.kind === "ldc" ? ["--version"] : [...options, "-###", "-E", "-x", "c", "-"];
    const words = [tool.words[0], ...question], key = words.join("\0");
    if (!this.#processors.has(key)) {
      const { stdout, stderr } = ask({ ...tool, words });
      this.#processors.set(key, (stdout + stderr).replaceAll(this.#folder, ""));
    }
    return this.#processors.get(key)!;
  }

  /** The files, and all that went into those of them that tools made, such as a precompiled header. */
  #withOrigins(inputs: readonly FileId[], follows = (maker: StepTraits): boolean => maker.makesBinaries): FileId[] {
    const { context } = this, all = new Set(inputs);
    for (const file of all) {
      const maker = context.makerOf(file);
      if (maker && follows(maker.traits)) {
        for (const origin of [...maker.sources, ...context.readForMaking(file)]) all.add(origin);
      }
    }
    return [...all];
  }

  /** gcc takes the date and the time from that variable, and clang only in some versions. */
  #hasFixedTime(step: StepFacts): boolean {
    return Boolean(step.template!.options.environment?.SOURCE_DATE_EPOCH) &&
      this.#lookup.ofStep(step).every(({ kind, isClang }) => kind === "gcc" && !isClang);
  }

  #useOfTime(step: StepFacts, sources: readonly FileId[], words: readonly string[]): string | undefined {
    const isFixed = this.#hasFixedTime(step);
    const macroIn = ({ timeMacros }: SourceMarks): string | undefined =>
      timeMacros.find((macro) => !isFixed || macro === "__TIMESTAMP__");
    const inWords = macroIn(marksIn(words.join(" ")));
    if (inWords !== undefined) return `its command names ${inWords}`;
    for (const file of sources) {
      const macro = macroIn(this.#sources.of(file));
      if (macro !== undefined) return `${this.context.files.label(file)} names ${macro}`;
    }
  }

  /** A record leaves out where the system's headers look with `__has_include`, and a clean build is the cure for that. */
  #soughtBySystemHeaders(step: StepFacts, sources: readonly FileId[]): string[] {
    const { files } = this.context, asking = sources.filter((file) => isInstalledWithSystem(files.names[file]));
    const names = new Set(asking.flatMap((file) => this.#sources.of(file).tested));
    if (names.size === 0 || step.traits.tracesInputs) return [];
    const template = step.template!, source = files.names[step.sources[0]] ?? "";
    const own = this.#lookup.ofStep(step).flatMap((tool) => this.#drivers.ownFolders(tool, source, true));
    const { folders } = new SearchPath(template.commands.flat(), files, own, template.options.cwd);
    return [...names].flatMap((name) => folders.map((folder) => childOf(folder, name)));
  }
}
