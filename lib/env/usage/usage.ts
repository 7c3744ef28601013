import type { FileId } from "../../engine/files/files.ts";
import type { Step as Node } from "../../engine/graph/step.ts";
import type { CallSite } from "../../system/call_site.ts";
import { RsconsError } from "../../system/errors.ts";
import { isRecord, wrongArgument } from "../../system/expect.ts";
import { workingFolder } from "../../system/fs/paths.ts";
import { isListVariable } from "../../toolchains/default_vars.ts";
import { isArchivePath, isSharedLibraryPath } from "../../toolchains/library_names.ts";
import { FoundPackage } from "../package.ts";
import { TARGET_FILE } from "../scope.ts";
import { CallVars } from "../steps/call_vars.ts";
import type { SomeVars, Step } from "../types.ts";
import { checkedVars } from "../vars/values.ts";

/** One item of a call of `uses` or `exports`. */
interface Call {
  readonly exported: boolean;
  readonly site?: CallSite;
}
export interface LibraryUse extends Call {
  readonly library: Usage;
}
export interface VarsUse extends Call {
  readonly vars: SomeVars;
  /** What relative folders are taken from. */
  readonly cwd: string;
  readonly package?: FoundPackage;
}

/** Libraries that a step makes by means of its own, as a CMake project does. */
export interface ProvidedLibraries {
  /** Linked by path, in this order. */
  readonly files: readonly FileId[];
  /** Folders that may hold shared libraries which its exported `LIBS` name. */
  readonly runFolders: readonly string[];
}

/** What a step was told to use and to export, and what it is as a library. */
export class Usage {
  /** Counts the declarations of all steps, so that what was worked out from them can tell when it is out of date. */
  static changes = 0;
  readonly declared: (LibraryUse | VarsUse)[] = [];
  kind: "archive" | "shared" | "provided" | undefined;
  provided: ProvidedLibraries | undefined;
  /** The symbolic links that lead to a shared library. */
  readonly links: FileId[] = [];
  /** What links read in place of a DLL. */
  importLibrary: FileId | undefined;
  /** For such a link, its library. */
  standsFor: Usage | undefined;
  /** Each of its sources is an object that it has registered itself, and so none is a library. */
  hasOnlyOwnObjects = false;
  #writtenSources: readonly FileId[] | undefined;

  /** `vars` are those of the step's builder call, in which what it exports is expanded. */
  constructor(readonly node: Node, public vars: CallVars) {
    const path = node.outputs.includes(node.target) ? node.label : "";
    if (node.traits.archives || isArchivePath(path)) this.kind = "archive";
    else if (isSharedLibraryPath(path)) this.kind = "shared";
  }

  /** Every step of an environment has one. */
  static of(node: Node): Usage {
    const { usage } = node.owner as unknown as { usage: Usage };
    return usage.standsFor ?? usage;
  }

  /** The step's sources before planning put its libraries in order. */
  get writtenSources(): readonly FileId[] {
    return this.#writtenSources ?? this.node.sources;
  }

  replaceSources(sources: FileId[]): void {
    this.#writtenSources ??= this.node.sources;
    this.node.sources = sources;
  }

  /** Lets other steps use this one. Their links are built after it. */
  provideLibraries(provided: ProvidedLibraries): void {
    this.kind = "provided";
    this.provided = provided;
  }

  declare(where: "uses" | "exports", items: readonly unknown[], site: CallSite): void {
    if (this.node.plan) {
      throw new RsconsError(
        `${where}: the build of ${this.node.label} has begun. Call ${where} where you register it.`,
      );
    }
    const call = { exported: where === "exports", site }, cwd = workingFolder();
    for (const item of items.flat(Infinity)) {
      if (item instanceof FoundPackage) this.declared.push({ ...call, cwd, vars: item.vars, package: item });
      else if (isRecord(item) && TARGET_FILE in item) this.#addLibrary(where, Usage.of(item.node as Node), call);
      else this.#addVars({ ...call, cwd, vars: checkedItem(where, item) });
    }
    Usage.changes++;
  }

  #addLibrary(where: string, library: Usage, call: Call): void {
    const { label, owner } = library.node;
    if (!library.kind) {
      throw new RsconsError(
        `${where}: ${label} is no library, but the target of ${
          (owner as unknown as Step).builder
        }. Give a Library, a ` +
          "SharedLibrary or a CMakeProject; list an object among the sources, and wait for anything else with depends.",
      );
    }
    if (library === this) throw new RsconsError(`${where}: ${label} cannot use itself. Take it out of this call.`);
    this.declared.push({ ...call, library });
  }

  #addVars(use: VarsUse): void {
    this.declared.push(use);
    // The templates that it exports may refer to these.
    const set = Object.entries(use.vars).filter(([name, value]) => !isListVariable(name) && !Array.isArray(value));
    if (set.length > 0) {
      this.vars = new CallVars(this.vars.scope, { ...this.vars.overrides, ...Object.fromEntries(set) });
    }
  }
}

function checkedItem(where: string, item: unknown): SomeVars {
  if (item === undefined) {
    throw new RsconsError(
      `${where}: got undefined. If it is a package that findPackage may not find, write ${where}(found ?? []).`,
    );
  }
  if (typeof item === "string") {
    throw new RsconsError(
      `${where}: expected variables, a library's step or a package, but got "${item}". For a library of the system, ` +
        `write ${where}({ LIBS: [...] }) or call findPackage.`,
    );
  }
  if (!isRecord(item)) throw wrongArgument(where, "variables, a library's step or a package", item);
  return checkedVars(where, item);
}
