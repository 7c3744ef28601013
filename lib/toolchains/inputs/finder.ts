import type { FileId, Files } from "../../engine/files/files.ts";
import { type Command, simpleCommands } from "../../engine/graph/command.ts";
import type { InputFinder, StepFacts, Survey, ToolContext } from "../../engine/graph/tools.ts";
import { isInstalledWithSystem } from "../../system/fs/paths.ts";
import { FileKind, kindOf } from "../../system/fs/stat.ts";
import { parseDepfile } from "./depfile.ts";
import { HeaderSearch } from "./header_search.ts";
import { LinkInputs } from "./link_inputs.ts";
import { NamedInputs } from "./named_inputs.ts";

/** Finds a command's inputs from its words, from its driver's answers, and from its depfile. */
export class GnuInputFinder implements InputFinder {
  readonly #files: Files;
  readonly #named: NamedInputs;
  readonly #links: LinkInputs;
  readonly #headers: HeaderSearch;

  constructor(context: ToolContext) {
    this.#files = context.files;
    this.#named = new NamedInputs(context);
    this.#links = new LinkInputs(context.files, this.#named);
    this.#headers = new HeaderSearch(context.files);
  }

  namedInputs({ template, traits }: StepFacts): readonly FileId[] {
    return this.#named.ofTemplate(template!, traits.compiles || traits.links);
  }

  namedInputsOf({ words, shell }: Command): FileId[] {
    return (shell === undefined ? [words] : simpleCommands(shell)).flatMap((each) => this.#named.ofCommand(each));
  }

  expectedInputs(step: StepFacts, declared: readonly FileId[]): { read: FileId[]; absent: FileId[] } {
    const { links, compiles, archives } = step.traits, mayLink = links || (!compiles && !archives);
    return step.template && mayLink ? this.#links.of(step, declared) : { read: [], absent: [] };
  }

  searchedFolders(step: StepFacts): readonly string[] {
    return this.#headers.foldersOf(step);
  }

  reportedInputs(step: StepFacts, depfile: string): { read: FileId[]; complete: boolean } {
    const files = this.#files, read: FileId[] = [];
    let complete = true;
    for (const path of parseDepfile(depfile)) {
      const file = files.path(path);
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

  survey(step: StepFacts, read: readonly FileId[]): Survey {
    return this.#headers.survey(step, read);
  }
}
