import { childOf, isBelow, nameOf, parentOf } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import type { FileId, FileVersion } from "../files/files.ts";
import type { ManagedFolder } from "../graph/graph.ts";
import { NONE } from "../graph/step.ts";
import { Section, type StepRecord } from "../store/step_record.ts";
import type { Workspace } from "../workspace.ts";

/** An output that is on record, and that no step of this run makes. */
interface Leftover {
  record: StepRecord;
  version: FileVersion;
}

/**
 * Knows which leftovers a clean build would not have. Lookups pass over those as if they were gone, and
 * `clean/leftover_removal.ts` removes them before any job starts.
 */
export class Leftovers {
  /** Those that a step would have found, or that lie in a managed folder, and that are not removed yet. */
  readonly obsolete: Set<FileId> = new Set();
  /** Those that a step would find and that prove to be the user's, or the script's own, by now. */
  readonly takenOver: Set<FileId> = new Set();
  #found?: Map<FileId, Leftover>;

  constructor(private readonly workspace: Workspace) {}

  get all(): Map<FileId, Leftover> {
    if (this.#found) return this.#found;
    const { records, graph, files } = this.workspace;
    this.#found = new Map();
    for (const leftover of records.outputsWithoutStep((file) => graph.producerOf(file) !== undefined)) {
      const { record, version } = leftover;
      const file = files.isPath(version.file) ? version.file : files.id(files.label(version.file));
      if (!record.installed && record.ownsOutputs && !graph.makerOf(file)) this.#found.set(file, leftover);
    }
    return this.#found;
  }

  /** Whether a file is in the build directory only because this very script used to make it. */
  isObsolete(file: FileId): boolean {
    const { files, graph } = this.workspace, leftover = this.all.get(file);
    if (!leftover || graph.producerOf(file) || this.takenOver.has(file)) return false;
    if (this.obsolete.has(file)) return true;
    if (!this.isAbandoned(file) || !this.workspace.isInBuildDir(files.names[file])) return false;
    if (graph.steps.some((step) => step.sources.includes(file))) return false;
    const asLeft = this.#isAsLeft(file, leftover);
    if (asLeft !== undefined) (asLeft ? this.obsolete : this.takenOver).add(file);
    return asLeft === true;
  }

  obsoleteInputsOf(record: StepRecord): readonly FileId[] {
    if (this.all.size === 0) return NONE;
    return this.#obsoleteAmongInputs(record);
  }

  /** Those in a folder that were made from a source that is gone, or that the script no longer names. */
  obsoleteIn({ path: folder, mustBeCurrent }: ManagedFolder): FileId[] {
    const { workspace } = this, { files, graph, disk, state } = workspace, found: FileId[] = [];
    for (const [file, leftover] of this.all) {
      const path = files.names[file], { record, version } = leftover;
      if (!isBelow(path, folder) || graph.producerOf(file)) continue;
      if (mustBeCurrent?.(path) || record.unfinished || this.#lostSource(leftover)) {
        if (disk.kind(path, false) === FileKind.Absent) continue;
        if (files.isCurrent(version) || (workspace.isInBuildDir(path) && state.ownsBuildDir)) found.push(file);
      } else if ((parentOf(path) === folder || record.partOfFolder) && this.isObsolete(file)) found.push(file);
    }
    for (const file of found) this.obsolete.add(file);
    return found;
  }

  /** Whether this very script used to make the file, and no step that is yet to be registered will. */
  isAbandoned(file: FileId): boolean {
    const { files, graph, script } = this.workspace, { record } = this.all.get(file)!;
    if (!script || record.script !== script) return false;
    if (!record.partOfFolder) return true;
    const path = files.names[file], [copied] = record.files(Section.Sources);
    for (let folder = path; folder !== parentOf(folder);) {
      const whole = files.id(folder = parentOf(folder));
      const givesIt = (source: FileId): boolean =>
        source === copied
          ? childOf(folder, nameOf(files.names[source])) === path
          : childOf(files.names[source], path.slice(childOf(folder, "").length)) === files.names[copied];
      if ([graph.producerOf(whole), ...graph.sharersOf(whole)].some((step) => step?.sources.some(givesIt))) {
        return false;
      }
    }
    return true;
  }

  /** The file is a leftover no longer. */
  forget(file: FileId): void {
    this.all.delete(file);
    this.obsolete.delete(file);
    this.takenOver.delete(file);
  }

  #obsoleteAmongInputs(record: StepRecord): FileId[] {
    const obsolete: FileId[] = [];
    record.forEachUndeclared((file) => this.isObsolete(file) && obsolete.push(file));
    return obsolete;
  }

  #lostSource({ record, version }: Leftover): boolean {
    const { files, graph, disk } = this.workspace;
    return record.versions(Section.Sources).some((source) => {
      const kind = disk.kind(files.names[source.file], false);
      // A source with the output's very content was a file that was copied.
      return !graph.producerOf(source.file) &&
        (kind === FileKind.Absent || (kind === FileKind.Folder && source.high === version.high));
    });
  }

  /**
   * False if the file was edited since its step wrote it, or if the script itself now writes it. Undefined if it is
   * gone, or if its times are too coarse to tell the latter, which a later run can.
   */
  #isAsLeft(file: FileId, { record, version }: Leftover): boolean | undefined {
    const { files, disk, began } = this.workspace, stat = disk.stat(files.names[file], false);
    if (!stat) return undefined;
    if (stat.changedAfter > began || !(record.unfinished || files.isCurrent(version))) return false;
    return stat.changedBefore <= began ? true : undefined;
  }
}
