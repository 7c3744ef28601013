import { ChangeDetector } from "../../engine/check/change_detector.ts";
import type { Engine } from "../../engine/engine.ts";
import type { FileId, Files } from "../../engine/files/files.ts";
import type { Step } from "../../engine/graph/step.ts";
import { testCases } from "../../report/tests/test_case.ts";
import type { Invocation } from "../../script/invocation.ts";
import { globFiles } from "../../system/fs/glob.ts";
import { listFolder } from "../../system/fs/io.ts";
import { absolutePath, childOf, isBelow, parentOf, projectPath, withoutTrailingSlash } from "../../system/fs/paths.ts";
import { CLOCK_SLACK_MS, FileKind, kindOf, stampOf, statOf } from "../../system/fs/stat.ts";
import { platform } from "../../system/platform.ts";
import { isCode, isHeader } from "../../toolchains/suffixes.ts";
import { sourceTree } from "../source_tree.ts";

/** An editor's files are hidden, or have another suffix. */
const isVisibleHeader = (name: string): boolean => name[0] !== "." && isHeader(name.toLowerCase());

/** A traced step may depend on the names in a folder, or on its existence, and not on what its files hold. */
const isShallow = (files: Files, file: FileId): boolean => !files.isPath(file) || files.names[file].endsWith("/");

interface Glob {
  patterns: readonly string[];
  cwd: string;
  matches: readonly string[];
}

/** All that one run read, and whether any of it has changed since. Paths are as the project spells them. */
export class WatchedFiles {
  readonly #began = Date.now();
  /** What the steps read, each with the start of the first build that did. */
  readonly #stepInputs = new Map<Engine, Map<FileId, ChangeDetector>>();
  /** Where the compilers looked for headers in vain, and the headers that were there all the same. */
  readonly #searchedFolders = new Set<string>();
  #unreadHeaders = new Set<string>();
  /** Files that the engine does not know, with their stamps. */
  readonly #stamps = new Map<string, string>();
  readonly #globs: Glob[] = [];
  /** A step that failed has not said which headers it read or missed, so any below these folders may matter. */
  readonly #treesOfFailedSteps = new Set<string>();
  readonly scriptFiles: Set<string> = new Set();

  constructor(private readonly root: string) {}

  readonly hooks: Partial<Invocation> = {
    onScriptFile: (path) => this.addScriptFile(this.#projectPath(path)),
    onGlob: (patterns, cwd, matches) => void this.#globs.push({ patterns, cwd, matches }),
    onEngine: (engine) => this.#listenTo(engine),
  };

  addScriptFile(path: string): void {
    this.scriptFiles.add(path);
    if (!this.#stamps.has(path)) this.#stamps.set(path, stampOf(path));
  }

  /** To be called once the run has ended. */
  runEnded(): void {
    // A task may hand globbed files to a command that is no step.
    for (const { cwd, matches } of this.#globs) {
      for (const path of matches.map((match) => this.#projectPath(match, cwd))) {
        if (this.#isUntracked(path) && kindOf(path) === FileKind.File) this.#stamps.set(path, stampOf(path));
      }
    }
    const predatesRun = (path: string): boolean => {
      const stat = statOf(path);
      return stat?.kind !== FileKind.File || stat.changedBefore - CLOCK_SLACK_MS <= this.#began;
    };
    for (const path of this.#codeNearFailedSteps().filter(predatesRun)) this.#stamps.set(path, stampOf(path));
    this.#unreadHeaders = new Set(this.#newHeaders().filter(predatesRun));
  }

  /** The paths that are no longer as the run found them. */
  *changes(): Generator<string> {
    for (const [engine, inputs] of this.#stepInputs) {
      for (const [file, detector] of inputs) if (!detector.isUnchanged(file)) yield engine.files.label(file);
    }
    for (const [path, stamp] of this.#stamps) if (stampOf(path) !== stamp) yield path;
    for (const glob of this.#globs) {
      for (const match of new Set(this.#globAgain(glob) ?? glob.matches).symmetricDifference(new Set(glob.matches))) {
        const path = this.#projectPath(match, glob.cwd);
        if (!this.#isOutput(path)) yield path;
      }
    }
    yield* this.#codeNearFailedSteps();
    yield* this.#newHeaders();
  }

  /** The folders in which one of those changes would show. */
  folders(): string[] {
    const folders = new Set(this.#searchedFolders);
    const addTree = (top: string): void => this.#tree(top).folders.forEach((folder) => folders.add(folder));
    const addPath = (path: string, shallow = false): void => {
      folders.add(parentOf(path));
      const linked = kindOf(path, false) === FileKind.Link, kind = kindOf(path);
      if (linked && kind !== FileKind.Absent) folders.add(parentOf(platform.slashed(Deno.realPathSync(path))));
      if (kind === FileKind.Folder && shallow) folders.add(path);
      else if (kind === FileKind.Folder) addTree(path);
    };
    for (const [{ files }, inputs] of this.#stepInputs) {
      for (const file of inputs.keys()) addPath(withoutTrailingSlash(files.label(file)), isShallow(files, file));
    }
    for (const path of this.#stamps.keys()) addPath(path);
    for (const glob of this.#globs) this.#globAgain(glob, (folder) => folders.add(this.#projectPath(folder, glob.cwd)));
    this.#treesOfFailedSteps.forEach(addTree);
    const present = [...folders].map((folder) => {
      for (
        folder = absolutePath(folder, this.root);
        kindOf(folder) !== FileKind.Folder && parentOf(folder) !== folder;
      ) {
        folder = parentOf(folder);
      }
      return folder;
    });
    return [...new Set([this.root, ...present])];
  }

  #listenTo(engine: Engine): void {
    const { files, graph } = engine, inputs = new Map<FileId, ChangeDetector>();
    const failed: Step[] = [];
    let steps: Step[] = [], start: ChangeDetector;
    this.#stepInputs.set(engine, inputs);
    engine.listeners.push({
      buildStarted: (all) => {
        steps = [...all];
        // No compile starts sooner than that, so what the script has just written is no change.
        start = new ChangeDetector(engine, files.clock, Date.now() + CLOCK_SLACK_MS);
      },
      stepAdded: (step) => void steps.push(step),
      stepFinished: (step, { failure, command }) => {
        if (failure === undefined) return;
        failed.push(step);
        // A test reads no headers.
        if (testCases.has(step)) return;
        const searched = (command?.words ?? []).filter((word) => /^-I./.test(word)).map((word) => word.slice(2));
        for (const folder of [".", ...searched]) this.#treesOfFailedSteps.add(this.#projectPath(folder));
      },
      buildEnded: (_needsOf, otherInputsOf) => {
        const declared = new Set(steps.flatMap((step) => [...step.sources, ...step.depends])), read = new Set<FileId>();
        for (const step of steps.splice(0)) for (const file of engine.inputsOf(step)) read.add(file);
        // The record of a failed step does not have the program or the script that it ran.
        for (const step of failed.splice(0)) for (const file of otherInputsOf(step)) read.add(file);
        for (const file of read) {
          const path = files.label(file);
          if (inputs.has(file) || graph.producerOf(file) || this.#isOutput(path)) continue;
          if (declared.has(file) || isShallow(files, file) || kindOf(path) !== FileKind.Folder) inputs.set(file, start);
          else this.#searchedFolders.add(path);
        }
      },
    });
  }

  #projectPath(path: string, cwd = this.root): string {
    return projectPath(absolutePath(platform.slashed(path), cwd), this.root);
  }

  #isOutput(path: string): boolean {
    return [...this.#stepInputs.keys()].some(({ files, graph, buildDir }) => {
      const file = files.known(path);
      if (file !== undefined && graph.producerOf(file)) return true;
      // A build directory may be the project itself, or lie around it.
      const own = buildDir !== "." && !isBelow(this.root, absolutePath(buildDir, this.root));
      return own && (path === buildDir || isBelow(path, buildDir));
    });
  }

  #isUntracked(path: string): boolean {
    const read = [...this.#stepInputs].some(([{ files }, inputs]) => inputs.has(files.known(path) ?? -1));
    return !read && !this.#stamps.has(path) && !this.#isOutput(path);
  }

  #tree(top: string): { folders: string[]; files: string[] } {
    return this.#isOutput(top) ? { folders: [], files: [] } : sourceTree(top, (folder) => this.#isOutput(folder));
  }

  #codeNearFailedSteps(): string[] {
    return [...this.#treesOfFailedSteps].flatMap((top) => this.#tree(top).files)
      .filter((path) => isCode(path) && this.#isUntracked(path));
  }

  /** New headers that may hide one in use, and new folders named like one that holds such. */
  #newHeaders(): string[] {
    const read = [...this.#stepInputs].flatMap(([{ files }, inputs]) =>
      [...inputs.keys()].map((file) => files.label(file))
    );
    const names = new Set(read.flatMap((path) => path.split("/")));
    return [...this.#searchedFolders].flatMap((folder) =>
      listFolder(folder).filter(({ name }) => names.has(name) || isVisibleHeader(name)).map(({ name }) =>
        childOf(folder, name)
      )
    ).filter((path) => !this.#unreadHeaders.has(path) && this.#isUntracked(path));
  }

  /** Undefined if the glob now fails, as when its folder is gone. */
  #globAgain({ patterns, cwd }: Glob, onFolder?: (folder: string) => void): string[] | undefined {
    try {
      Deno.chdir(cwd);
      return globFiles(patterns, onFolder);
    } catch {
      return undefined;
    } finally {
      Deno.chdir(this.root);
    }
  }
}
