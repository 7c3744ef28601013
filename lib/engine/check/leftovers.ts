import { childOf, isBelow, nameOf, parentOf } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import type { FileId, FileVersion } from "../files/files.ts";
import type { ManagedFolder } from "../graph/graph.ts";
import { NONE, type Step } from "../graph/step.ts";
import { Section, type StepRecord } from "../store/step_record.ts";
import type { Workspace } from "../workspace.ts";

/** An output that is on record, and that no step of this run makes. */
interface Leftover {
  record: StepRecord;
  version: FileVersion;
}

/** The folders above a path, the innermost first. */
function foldersOf(path: string): string[] {
  const folders: string[] = [];
  while (path !== parentOf(path) && nameOf(path) !== "..") folders.push(path = parentOf(path));
  return folders;
}

const latest = new WeakMap<Workspace, Leftovers>();

/**
 * Knows which leftovers a clean build would not have. Lookups pass over those as if they were gone, and
 * `clean/leftover_removal.ts` removes them before any job starts.
 */
export class Leftovers {
  /** Those of the build that is under way or being planned. */
  static of(workspace: Workspace): Leftovers {
    return latest.get(workspace) ?? new Leftovers(workspace);
  }

  /** Those that a step would have found, or that lie in a managed folder, and that are not removed yet. */
  readonly obsolete: Set<FileId> = new Set();
  /** Those that a step would find and that prove to be the user's, or the script's own, by now. */
  readonly takenOver: Set<FileId> = new Set();
  #found?: Map<FileId, Leftover>;
  /** Those that may be folders, which are few. */
  #folders?: FileId[];
  #byFolder?: Map<string, FileId[]>;
  readonly #namedSources = new Set<FileId>();
  #stepsIndexed = 0;
  /** For a folder, the scripts that last made what this one makes there. */
  readonly #earlierScripts = new Map<string, Set<string | undefined>>();
  readonly #copiedInto = new Map<FileId, { steps: number; sources: Set<string> }>();

  /** A build has ended, and the next one must read the records anew. */
  static discard(workspace: Workspace): void {
    latest.delete(workspace);
  }

  constructor(
    private readonly workspace: Workspace,
    /** Whether a copy is rscons's, whatever has been written into it. */
    private readonly isOwnCopy: (path: string) => boolean = () => false,
  ) {
    latest.set(workspace, this);
  }

  get all(): Map<FileId, Leftover> {
    if (this.#found) return this.#found;
    const { records, graph, files } = this.workspace;
    this.#found = new Map();
    for (const leftover of records.outputsWithoutStep((file) => graph.producerOf(file) !== undefined)) {
      const { record, version } = leftover;
      const file = files.isPath(version.file) ? version.file : files.id(files.label(version.file));
      if (!record.installed && !record.adopted && !graph.makerOf(file)) this.#found.set(file, leftover);
    }
    return this.#found;
  }

  /** Whether a file is in the build directory only because this very script used to make it. */
  isObsolete(file: FileId): boolean {
    const { files, graph } = this.workspace, leftover = this.all.get(file);
    if (!leftover) return this.#isInObsoleteFolder(file);
    if (graph.producerOf(file) || this.takenOver.has(file)) return false;
    if (this.obsolete.has(file)) return true;
    if (!this.isAbandoned(file) || !this.workspace.isInBuildDir(files.names[file])) return false;
    if (this.isNamedSource(file)) return false;
    const asLeft = this.#isAsLeft(file, leftover);
    if (asLeft !== undefined) (asLeft ? this.obsolete : this.takenOver).add(file);
    return asLeft === true;
  }

  obsoleteInputsOf(record: StepRecord): readonly FileId[] {
    if (this.all.size === 0) return NONE;
    return this.#obsoleteAmongInputs(record);
  }

  /** Those that lie below a folder. */
  below(folder: string): readonly FileId[] {
    if (this.all.size === 0) return NONE;
    const { files, graph } = this.workspace;
    if (!this.#byFolder) {
      const byFolder = this.#byFolder = new Map<string, FileId[]>();
      for (const file of this.all.keys()) {
        for (const above of foldersOf(files.names[file])) {
          if (byFolder.get(above)?.push(file) === undefined) byFolder.set(above, [file]);
        }
      }
    }
    return this.#byFolder.get(folder)?.filter((file) => this.all.has(file) && !graph.producerOf(file)) ?? NONE;
  }

  /** Those in a folder that were made from a source that is gone, or that the script no longer names. */
  obsoleteIn({ path: folder, mustBeCurrent }: ManagedFolder): FileId[] {
    const { files, disk } = this.workspace;
    return this.below(folder).filter((file) => {
      const path = files.names[file], { record } = this.all.get(file)!;
      if (mustBeCurrent?.(path) || record.unfinished || this.hasLostSource(file)) {
        return disk.kind(path, false) !== FileKind.Absent;
      }
      return (parentOf(path) === folder || record.partOfFolder) && this.isObsolete(file);
    });
  }

  /**
   * Whether this very script used to make the file, or one that is gone, as a renamed script is; and no step that is yet
   * to be registered will.
   */
  isAbandoned(file: FileId): boolean {
    const { files, script } = this.workspace, { record } = this.all.get(file)!;
    if (!script || !record.script) return false;
    if (record.script !== script && files.kind(files.id(record.script)) !== FileKind.Absent) return false;
    return !this.#isStillCopied(file);
  }

  /**
   * Whether another script made the file, and this one makes some of that script's other outputs in the folder. The two
   * are then used in turn, and not together.
   */
  isOfReplacedScript(file: FileId, folder: string): boolean {
    const { graph, records, script } = this.workspace, other = this.all.get(file)!.record.script;
    if (!other || !script || other === script) return false;
    if (!this.#earlierScripts.has(folder)) {
      const scripts = graph.stepsWritingBelow(folder).map((step) => records.of(step.key)?.script);
      this.#earlierScripts.set(folder, new Set(scripts));
    }
    return this.#earlierScripts.get(folder)!.has(other) && !this.#isStillCopied(file);
  }

  /** Whether the step's target holds copies that it will register again once it runs. */
  holdsPartsOf(step: Step): boolean {
    return this.below(step.label).some((file) => this.#isStillCopied(file));
  }

  /** Whether a step that fills a folder above this one has a source with such a folder in it. */
  isCopiedFolder(path: string): boolean {
    const { disk } = this.workspace;
    return foldersOf(path).some((folder) =>
      [...this.#sourcesCopiedInto(folder)].some((source) =>
        disk.kind(childOf(source, path.slice(childOf(folder, "").length))) === FileKind.Folder
      )
    );
  }

  isNamedSource(file: FileId): boolean {
    return this.#sources.has(file);
  }

  holdsNamedSource(folder: string): boolean {
    const { files, graph } = this.workspace;
    return [...this.#sources].some((file) => isBelow(files.names[file], folder) && !graph.producerOf(file));
  }

  hasLostSource(file: FileId): boolean {
    const { files, graph, disk } = this.workspace, { record, version } = this.all.get(file)!;
    return record.versions(Section.Sources).some((source) => {
      if (!files.isPath(source.file) || graph.producerOf(source.file)) return false;
      const kind = disk.kind(files.names[source.file], false);
      // A source with the output's very content was a file that was copied.
      return kind === FileKind.Absent || (kind === FileKind.Folder && source.high === version.high);
    });
  }

  /** The file is a leftover no longer. */
  forget(file: FileId): void {
    this.all.delete(file);
    this.obsolete.delete(file);
    this.takenOver.delete(file);
  }

  get #sources(): ReadonlySet<FileId> {
    const { steps } = this.workspace.graph;
    while (this.#stepsIndexed < steps.length) {
      for (const file of steps[this.#stepsIndexed++].sources) this.#namedSources.add(file);
    }
    return this.#namedSources;
  }

  #obsoleteAmongInputs(record: StepRecord): FileId[] {
    const obsolete: FileId[] = [], { files } = this.workspace;
    record.forEachUndeclared((file) => this.isObsolete(file) && obsolete.push(file));
    if (this.obsolete.size === 0) return obsolete;
    // In a dry run they are still in the folders that the step reads.
    const declared = [...record.files(Section.Sources), ...record.files(Section.OtherInputs)];
    const inFolders = declared.filter((file) => files.names[file] !== ".").flatMap((file) =>
      this.below(files.names[file])
    );
    return obsolete.concat(inFolders.filter((file) => this.obsolete.has(file)));
  }

  #isInObsoleteFolder(file: FileId): boolean {
    const { files, graph, records } = this.workspace;
    const folders = this.#folders ??= [...this.all.keys()].filter((each) => records.madeFolders.has(each));
    for (let i = 0; i < folders.length; i++) {
      const path = files.names[folders[i]];
      if (!isBelow(files.names[file], path) || !this.all.has(folders[i])) continue;
      if (graph.stepsWritingBelow(path).length > 0 || this.holdsNamedSource(path)) continue;
      if (this.isObsolete(folders[i])) return true;
    }
    return false;
  }

  #isStillCopied(file: FileId): boolean {
    const { files } = this.workspace, { record } = this.all.get(file)!, [source] = record.files(Section.Sources);
    if (!record.partOfFolder || source === undefined) return false;
    const path = files.names[file], copied = files.names[source];
    return foldersOf(path).some((folder) => {
      const sources = this.#sourcesCopiedInto(folder), rest = path.slice(childOf(folder, "").length);
      if (sources.has(copied) && nameOf(copied) === rest) return true;
      return foldersOf(copied).some((from) => sources.has(from) && childOf(from, rest) === copied);
    });
  }

  /** The sources of the steps whose target is this folder. */
  #sourcesCopiedInto(folder: string): ReadonlySet<string> {
    const { files, graph } = this.workspace, whole = files.id(folder), producer = graph.producerOf(whole);
    if (!producer) return new Set();
    const sharers = graph.sharersOf(whole);
    if (this.#copiedInto.get(whole)?.steps !== sharers.length) {
      const sources = [producer, ...sharers].flatMap((step) => step.sources.map((file) => files.names[file]));
      this.#copiedInto.set(whole, { steps: sharers.length, sources: new Set(sources) });
    }
    return this.#copiedInto.get(whole)!.sources;
  }

  /**
   * False if the file may be somebody else's, since it was edited, or if the script itself now writes it. Undefined if it is
   * gone, or if its times are too coarse to tell the latter, which a later run can.
   */
  #isAsLeft(file: FileId, { record, version }: Leftover): boolean | undefined {
    const { files, disk, began, clock } = this.workspace, found = disk.stat(files.names[file], false);
    if (!found) return undefined;
    const stat = clock.local(found);
    if (stat.changedAfter > began) return false;
    if (!record.unfinished && !files.isCurrent(version) && !this.isOwnCopy(files.names[file])) return false;
    return stat.changedBefore <= began ? true : undefined;
  }
}
