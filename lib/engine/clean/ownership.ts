// The one rule of ownership: rscons deletes only what it can show that it made, and that nobody has touched since.
//
// - Outside the build directory the proof is the very file that a step left, with the content that it left. A file that
//   was there before the step wrote it never gets such a proof, and equal content alone is none.
// - In a build directory that rscons created and that no other project uses, every output is rscons's, even if edited.
// - In any other build directory an output is rscons's to replace, and to delete while it has the recorded content.
// - Anywhere, a source that was moved onto its copy is the user's.
import { hex } from "../../system/fs/hash.ts";
import { isOutside } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { type FileId, type FileVersion, UNKNOWN_CONTENT } from "../files/files.ts";
import type { Step } from "../graph/step.ts";
import { type MadeFile, MadeFiles } from "../store/made_files.ts";
import { otherProjectsUse } from "../store/project_state.ts";
import { Section } from "../store/step_record.ts";
import type { Workspace } from "../workspace.ts";
import {
  describeFile,
  describePart,
  entriesOfFormatOne,
  filesBelow,
  holdsRepository,
  isInBuildDirItself,
  otherOutputsIn,
} from "./made_file.ts";

/** Whose the thing at an output's path is, as the step is about to run. */
export type Holder = "nobody" | "rscons" | "user";

const instances = new WeakMap<Workspace, Ownership>();

/** Paths are the project's, and good from its folder. */
export class Ownership {
  readonly #made: MadeFiles;
  readonly #ownsBuildDir: boolean;
  readonly #replacedWhole = new Set<string>();
  #isShared?: boolean;

  /** The state folder must exist, except in a dry run. */
  static of(workspace: Workspace): Ownership {
    // The lock may have been given up since the last call.
    workspace.state.open();
    if (!instances.has(workspace)) instances.set(workspace, workspace.inRoot(() => new Ownership(workspace)));
    return instances.get(workspace)!;
  }

  private constructor(private readonly workspace: Workspace) {
    const { state, stateSuffix } = workspace;
    this.#made = new MadeFiles(state, stateSuffix);
    this.#ownsBuildDir = state.ownsBuildDir;
    if (state.exists() && !this.#made.wasWrittenHere()) this.#takeOver();
  }

  /** Whether the build directory holds nothing but what rscons made for this project. */
  get hasBuildDirToItself(): boolean {
    const { state, stateSuffix } = this.workspace;
    return this.#ownsBuildDir && !(this.#isShared ??= otherProjectsUse(state, stateSuffix));
  }

  /** Whether an output may be deleted for good. `recorded` is what its step's record says of it. */
  mayDelete(path: string, recorded?: FileVersion): boolean {
    const { workspace } = this, { files, disk } = workspace, entry = this.#made.get(path);
    if (!isInBuildDirItself(workspace, path)) return entry !== undefined && this.#isAsLeft(entry);
    if (disk.kind(path, false) === FileKind.Folder) return this.#mayEmpty(path, recorded);
    if (entry ? this.#isMovedSource(entry) : !this.#ownsBuildDir) return false;
    const isUnknown = !recorded || (recorded.high === 0 && recorded.low === UNKNOWN_CONTENT);
    return this.hasBuildDirToItself || isUnknown || files.isCurrent(recorded);
  }

  /** An installed file is judged as one outside the build directory, wherever it lies. */
  isAsInstalled(path: string): boolean {
    const entry = this.#made.get(path);
    return entry !== undefined && this.#isAsLeft(entry);
  }

  /** Whether rscons made this very folder, whatever is in it now. */
  madeFolder(path: string): boolean {
    const { workspace } = this, entry = this.#made.get(path);
    if (!entry || workspace.disk.kind(path, false) !== FileKind.Folder) return false;
    return entry.identity === undefined ? isInBuildDirItself(workspace, path) : entry.identity === this.#identity(path);
  }

  /** A report is known by being the very file, and in rscons's own build directory an edit to it does not count. */
  ownsReport(path: string): boolean {
    const entry = this.#made.get(path);
    if (!entry) return false;
    if (entry.identity === undefined) return this.#isInOwnBuildDir(path);
    const contentMatters = entry.content !== undefined && !this.#isInOwnBuildDir(path);
    return contentMatters ? this.#isAsLeft(entry) : entry.identity === this.#identity(path);
  }

  /** Whether rscons has ever written at a path, whatever is there now. */
  hasWritten(path: string): boolean {
    return this.#isInOwnBuildDir(path) || this.#made.get(path) !== undefined;
  }

  /** Whether a file is the very copy that rscons made in a build directory of its own, edited or not. */
  isOwnCopy(path: string): boolean {
    const entry = this.hasBuildDirToItself && this.#isInOwnBuildDir(path) ? this.#made.get(path) : undefined;
    return entry?.copyOf !== undefined && entry.identity === this.#identity(path);
  }

  /** Whether a copy has been replaced by another file with other content, which may be its source, moved and edited. */
  isReplacedCopy(path: string): boolean {
    const entry = this.#made.get(path);
    return entry?.copyOf !== undefined && (entry.mayBeSource || this.#identity(path) !== entry.identity) &&
      describeFile(this.workspace, path).content !== entry.content;
  }

  /** Whether a file passes for an output only because state of format 1 has its content. */
  isUnproven(path: string): boolean {
    return !isInBuildDirItself(this.workspace, path) && this.#made.get(path)?.isUnproven === true;
  }

  /** Whether a copy in the build directory passes for an output, though it may be its source, moved there. */
  mayBeMovedSource(path: string): boolean {
    return this.#made.get(path)?.mayBeSource === true;
  }

  /** Whether a step once made what was at a path, or began to. */
  wasOutput(path: string): boolean {
    const entry = this.#made.get(path);
    return entry !== undefined && (entry.identity === undefined || entry.content !== undefined || !!entry.isOutput);
  }

  /** Whether other steps write in a step's output folder, and all else there is as the step left it. */
  differsOnlyByOthers(step: Step, folder: string): boolean {
    const { workspace } = this, others = otherOutputsIn(workspace, step, folder);
    const ownPart = others.size > 0 ? this.#made.get(folder)?.ownPart : undefined;
    return ownPart !== undefined && ownPart === describePart(workspace, folder, others);
  }

  holderOf(step: Step, path: string, kind: FileKind): Holder {
    if (kind === FileKind.Absent) return "nobody";
    if (!isInBuildDirItself(this.workspace, path)) return this.mayDelete(path) ? "rscons" : "user";
    if (kind === FileKind.Folder) return this.#holdsFolder(step, path) ? "rscons" : "user";
    return this.hasWritten(path) ? "rscons" : "user";
  }

  /** Notes that rscons is about to write at a path that is free or its own, in case it is killed meanwhile. */
  noteBegun(path: string, mayBeFolder: boolean): void {
    if (mayBeFolder || !this.#isInOwnBuildDir(path)) this.#made.add({ path });
  }

  /** Notes what a step has left at an output, as it goes on record. Tells whether that is rscons's. */
  noteOutput(step: Step, output: FileId, before: Holder): boolean {
    const { workspace } = this, { files, graph } = workspace, path = files.label(output);
    if (files.isAbsent(output)) return true;
    const isCopied = (source: FileId): boolean =>
      !graph.producerOf(source) && files.high(source) === files.high(output) && files.low(source) === files.low(output);
    const source = step.traits.makesBinaries ? undefined : step.sources.find(isCopied);
    const isFolder = files.isPath(output) && files.kind(output) === FileKind.Folder;
    if (before === "user" && !this.#hasReplacedWhole(step, output)) return false;
    const { installs } = step.traits;
    if (isFolder && !installs && isInBuildDirItself(workspace, path)) {
      const others = otherOutputsIn(workspace, step, path);
      const ownPart = others.size > 0 || !this.hasBuildDirToItself ? describePart(workspace, path, others) : undefined;
      this.#made.add({ path, identity: this.#identity(path), isOutput: true, ownPart });
    } else if (source !== undefined || installs || !this.#isInOwnBuildDir(path)) {
      const content = isFolder ? undefined : hex(files.high(output), files.low(output));
      const copyOf = source === undefined ? undefined : files.names[source];
      this.#made.add({ ...describeFile(workspace, path, content), copyOf });
    }
    return true;
  }

  /** Notes that a running step has put a new file in the place of whatever was at a path. */
  noteReplacedWhole(path: string): void {
    this.#replacedWhole.add(path);
  }

  /** Notes a folder or a log that rscons has just made, and that stays its own as it fills. */
  noteByIdentity(path: string): void {
    this.#made.add({ path, identity: this.#identity(path) });
  }

  noteReport(path: string): void {
    this.#made.add(describeFile(this.workspace, path));
  }

  /** Whatever turns up at the path from now on is not rscons's. */
  forget(path: string): void {
    this.#made.forget(path);
  }

  forgetAllAbsent(): void {
    if (!this.workspace.state.readOnly) this.#made.replace(this.#present(this.#made.all()));
  }

  /** An installed file may only seem absent, to a user who cannot read its folder. */
  #present(entries: readonly MadeFile[]): MadeFile[] {
    const { disk, installed } = this.workspace, { files } = installed.read();
    return entries.filter(({ path }) => path in files || disk.kind(path, false) !== FileKind.Absent);
  }

  #identity(path: string): string {
    return this.workspace.disk.identity?.(path) ?? "";
  }

  #isOutputFolder(path: string): boolean {
    const entry = this.#made.get(path);
    return (entry?.isOutput || entry?.identity === undefined) && this.madeFolder(path);
  }

  /** Whether all in a folder of the build directory may go, but for the paths in `except`. */
  #mayEmpty(path: string, recorded?: FileVersion, except?: ReadonlySet<string>): boolean {
    if (!this.#isOutputFolder(path)) return false;
    const { workspace } = this, { files, records } = workspace, { identity, ownPart } = this.#made.get(path)!;
    if (this.hasBuildDirToItself || identity === undefined) return true;
    if (ownPart !== undefined) return ownPart === describePart(workspace, path, except);
    // It was made before the build directory was shared, or is known from state of format 1.
    const file = files.id(path);
    recorded ??= records.of(file)?.versions(Section.Outputs).find((version) => version.file === file);
    return recorded !== undefined && files.isCurrent(recorded) && !holdsRepository(workspace, path);
  }

  #holdsFolder(step: Step, path: string): boolean {
    const { workspace } = this, others = otherOutputsIn(workspace, step, path);
    if (this.#mayEmpty(path, undefined, others)) return true;
    // A step that writes in the folder may have been the first to need it.
    return others.size > 0 && this.madeFolder(path) &&
      (this.hasBuildDirToItself || filesBelow(workspace, path, others).length === 0);
  }

  #isInOwnBuildDir(path: string): boolean {
    return this.#ownsBuildDir && isInBuildDirItself(this.workspace, path);
  }

  #isAsLeft(entry: MadeFile): boolean {
    if (entry.content === undefined) return false;
    const now = describeFile(this.workspace, entry.path);
    if (now.identity !== entry.identity || now.content !== entry.content) return false;
    // A new time alone is a `touch`, unless the source may have been copied over it and then deleted.
    return now.modified === entry.modified || !this.#hasLostSource(entry);
  }

  #hasLostSource({ copyOf }: MadeFile): boolean {
    return copyOf !== undefined && this.workspace.disk.kind(copyOf, false) === FileKind.Absent;
  }

  #isMovedSource(entry: MadeFile): boolean {
    return this.#hasLostSource(entry) && this.#identity(entry.path) !== entry.identity;
  }

  /**
   * Whether a step that found somebody else's file has left one with nothing of theirs in it. Even so, a file that was
   * there before rscons first wrote it stays theirs, except that installing takes a path over.
   */
  #hasReplacedWhole(step: Step, output: FileId): boolean {
    const { files } = this.workspace, path = files.label(output), earlier = this.#made.get(path);
    const isAllNew = this.#replacedWhole.delete(path) || step.traits.makesBinaries;
    if (isAllNew && step.traits.installs) return true;
    return earlier !== undefined && (isAllNew || earlier.content === files.hex(output));
  }

  /**
   * In a copy of a project every file is another one, and state of format 1 knows only contents. Once, then, a file with
   * the recorded content is taken for the one that was made. A copy that was edited, or may be a source that was moved
   * there, stays the user's, or in the build directory is saved before it goes.
   */
  #takeOver(): void {
    const { workspace } = this;
    const entries = this.#made.exists() ? this.#made.all() : entriesOfFormatOne(workspace);
    // What lies outside the project, as installed files do, is not copied with it.
    const isElsewhere = (path: string): boolean => isOutside(path) && !workspace.isInBuildDir(path);
    const outsideIsTheSame = entries.some(({ path, identity }) =>
      isElsewhere(path) && identity === this.#identity(path)
    );
    const renewed = (entry: MadeFile): MadeFile => {
      const { path, content, identity } = entry;
      if (identity === undefined || (outsideIsTheSame && isElsewhere(path))) return entry;
      if (content === undefined) return { ...entry, identity: this.#identity(path) };
      const now = describeFile(workspace, path);
      const mayBeSource = now.modified !== entry.modified && this.#hasLostSource(entry);
      if (now.identity === identity) return entry;
      if (now.content === content && !mayBeSource) return { ...entry, ...now };
      const isCopy = entry.copyOf !== undefined && now.identity !== undefined && isInBuildDirItself(workspace, path);
      return isCopy && workspace.disk.kind(path, false) === FileKind.File
        ? { ...entry, identity: now.identity, mayBeSource: true }
        : entry;
    };
    this.#made.replace(this.#present(entries).map(renewed));
  }
}
