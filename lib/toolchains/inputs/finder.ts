import type { FileId, Files } from "../../engine/files/files.ts";
import { type Command, CommandTemplate, fromCommandFolder, TARGET } from "../../engine/graph/command.ts";
import { NONE } from "../../engine/graph/step.ts";
import type { InputFinder, InputList, StepFacts, Survey, ToolContext } from "../../engine/graph/tools.ts";
import { readTextIfPresent } from "../../system/fs/io.ts";
import { isInstalledWithSystem } from "../../system/fs/paths.ts";
import { FileKind, kindOf } from "../../system/fs/stat.ts";
import { depfileOfFlags, linkerWords } from "../gnu/arguments.ts";
import { sourcesShownBy } from "../gnu/disassembler.ts";
import { Drivers } from "../gnu/driver.ts";
import { SearchPath } from "../gnu/search_path.ts";
import type { GnuStarter } from "../gnu/starter.ts";
import { excusesOutput } from "../implied_outputs.ts";
import { invocationsOf } from "../invocations.ts";
import { withInterfacePaths } from "../modules/by_hand.ts";
import { nativeTarget, type TargetSystem } from "../targets.ts";
import type { ToolLookup } from "../tool_lookup.ts";
import { AssemblerInputs } from "./assembler_inputs.ts";
import { parseDepfile } from "./depfile.ts";
import { HeaderSearch } from "./header_search.ts";
import { LinkInputs } from "./link_inputs.ts";
import { libraryFoldersOf, NamedInputs } from "./named_inputs.ts";
import { runtimeLibraries } from "./runtime_libraries.ts";
import { isSameInput } from "./spellings.ts";
import { type Expected, ToolInputs } from "./tool_inputs.ts";

/** Finds a command's inputs from its words, from its driver's answers, and from the lists that its tools write. */
export class GnuInputFinder implements InputFinder {
  readonly #files: Files;
  readonly #drivers: Drivers;
  readonly #askedAhead = new Map<CommandTemplate, Promise<unknown> | undefined>();
  readonly #named: NamedInputs;
  readonly #links: LinkInputs;
  readonly #headers: HeaderSearch;
  readonly #assembler: AssemblerInputs;
  readonly #ofTools: ToolInputs;
  readonly #sameInputs = new Map<string, boolean>();

  constructor(
    private readonly context: ToolContext,
    private readonly lookup: ToolLookup,
    private readonly starter: GnuStarter,
    system: TargetSystem = nativeTarget,
  ) {
    const files = this.#files = context.files, drivers = this.#drivers = new Drivers(lookup, files);
    this.#named = new NamedInputs(context, system);
    this.#links = new LinkInputs(context, this.#named, lookup, drivers);
    this.#headers = new HeaderSearch(files, lookup, drivers);
    this.#assembler = new AssemblerInputs(files, lookup, drivers);
    this.#ofTools = new ToolInputs(files, lookup, drivers);
  }

  namedInputs({ template, traits }: StepFacts): readonly FileId[] {
    return this.#named.ofTemplate(template!, traits.compiles || traits.links);
  }

  namedInputsOf({ words, shell, cwd, env }: Command): FileId[] {
    const template = new CommandTemplate(shell ?? words, { cwd, env }), invocations = invocationsOf(template);
    const named = invocations.flatMap((each) => this.#named.ofInvocation(each));
    const tools = template.commands.map((each) => this.lookup.of({ words: each, cwd, env }, false));
    return named.concat(
      runtimeLibraries(named, this.context, this.#named),
      this.#ofTools.of(invocations, tools, []).read,
      this.#links.systemFilesOf(tools),
    );
  }

  namedFolders({ template }: StepFacts): readonly FileId[] {
    const files = this.#files, words = template!.commands.flat(), { cwd } = template!.options;
    if (!words.some((word) => word[0] === "-" || word[0] === "@")) return NONE;
    const ofLibraries = libraryFoldersOf(linkerWords(words), false).filter((folder) => !folder.includes("\0"));
    return new SearchPath(words, files, [], cwd).folders.concat(ofLibraries.map((each) => fromCommandFolder(cwd, each)))
      .map((folder) => files.path(folder));
  }

  askAhead(step: StepFacts): Promise<unknown> | undefined {
    const { compiles, links } = step.traits, template = step.template!, asked = this.#askedAhead;
    // The variables that steer a compiler name folders, which the build may yet make.
    if (compiles === links || template.options.environment) return undefined;
    if (!asked.has(template)) {
      const source = compiles ? this.#files.names[step.sources[0]] ?? "" : undefined;
      const pending = this.lookup.ofStep(step).flatMap((tool) => this.#drivers.askAhead(tool, source));
      asked.set(
        template,
        pending.length > 0 ? Promise.all(pending).then(() => asked.set(template, undefined)) : undefined,
      );
    }
    return asked.get(template);
  }

  expectedInputs(step: StepFacts, declared: readonly FileId[]): Expected {
    const { links, compiles, archives, installs } = step.traits, { template } = step;
    const ofTools = template ? this.#ofTools.ofStep(step) : { read: [], absent: [] };
    const begun = template?.options.continues?.replace(TARGET, () => this.#files.names[step.outputs[0]]);
    if (begun) return { ...ofTools, read: ofTools.read.concat(this.context.readForMaking(this.#files.path(begun))) };
    if ((compiles && !links) || archives) return ofTools;
    const mayRunInputs = !links && (template !== undefined || !(installs || step.function?.builder === "Copy"));
    const libraries = mayRunInputs ? runtimeLibraries(declared, this.context, this.#named) : [];
    const members = template ? this.#links.membersOf(declared) : [];
    const shown = template && !links ? sourcesShownBy(step, this.#files) : [];
    return { ...ofTools, read: ofTools.read.concat(libraries, members, shown) };
  }

  inputList(step: StepFacts, read: readonly FileId[], path: string): InputList | undefined {
    const ofLinker = this.#links.listOf(step, path);
    if (!step.traits.compiles) return ofLinker;
    const ofAssembler = this.#assembler.listOf(step, read, path, this.starter.isLaunched(step));
    const depfile = depfileOfFlags(step.template!)?.replaceAll(TARGET, () => this.#files.names[step.outputs[0]]);
    if (!ofLinker && depfile === undefined) return ofAssembler;
    // A step that links never has the assembler write a list, so the text is one tool's.
    const readAll = (text: string | undefined): FileId[] => {
      const headers = depfile === undefined || depfile.includes("\0") ? undefined : readTextIfPresent(depfile);
      return this.reportedInputs(step, headers ?? "").read.concat(
        ofLinker?.read(text) ?? [],
        ofAssembler?.read(text) ?? [],
      );
    };
    return {
      options: (ofLinker ?? ofAssembler)?.options ?? [],
      bypassCaches: !!ofAssembler?.bypassCaches,
      read: readAll,
    };
  }

  searchedFolders(step: StepFacts): readonly string[] {
    return this.#headers.foldersOf(step);
  }

  reportedInputs(step: StepFacts, depfile: string): { read: FileId[]; complete: boolean } {
    const files = this.#files, read: FileId[] = [];
    // An old gcc takes `-MF -` for a file's name, and so prints no rule.
    const { options } = step.template!;
    let complete = !(step.traits.links && options.requiresDepfile && options.depfile === "-" && depfile.trim() === "");
    for (const name of withInterfacePaths(parseDepfile(depfile), depfile, step.template!)) {
      const path = fromCommandFolder(options.cwd, name), file = files.path(path);
      read.push(file);
      const isMissing = !files.wasObserved(file) && kindOf(path) === FileKind.Absent;
      if (isMissing && (step.traits.compiles || path.includes("\ufffd"))) complete = false;
      // Where `..` follows a link, the same spelling leads elsewhere once the link is changed.
      if (/[^./]\/\.\.\//.test(path) && !isInstalledWithSystem(path)) {
        read.push(files.id(path.startsWith(`${files.root}/`) ? path.slice(files.root.length + 1) : path));
      }
    }
    return { read, complete };
  }

  survey(step: StepFacts, read: readonly FileId[], watchedBefore?: readonly FileId[]): Survey {
    const { template, traits } = step, hasDepfile = template!.options.depfile !== undefined;
    const survey: Survey = hasDepfile
      ? this.#headers.survey(step, read, watchedBefore !== undefined)
      : { watched: new Set(), present: new Set(), asked: new Set() };
    if (traits.compiles && !traits.links) return survey;
    // The record has a link's folders in their order, so that a build with nothing to do need not ask the driver.
    const listings = watchedBefore ?? this.#links.searchedListings(step, read);
    if (listings.length === 0) return survey;
    survey.watched = new Set([...listings, ...survey.watched]);
    for (const file of this.#links.filesAhead(step, read, survey.watched)) survey.present.add(file);
    for (const file of [...step.sources, ...step.outputs]) survey.present.delete(file);
    return survey;
  }

  isSameInput({ traits }: StepFacts, before: FileId, now: FileId): boolean {
    const files = this.#files, key = `${before} ${now} ${traits.makesBinaries}`;
    if (!files.isPath(before) || !files.isPath(now)) return false;
    if (!this.#sameInputs.has(key)) {
      this.#sameInputs.set(key, isSameInput(files.names[before], files.names[now], traits.makesBinaries));
    }
    return this.#sameInputs.get(key)!;
  }

  excusesOutput(file: FileId, wasWritten: boolean): boolean {
    return excusesOutput(this.#files, file, wasWritten);
  }
}
