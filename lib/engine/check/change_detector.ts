// A record may vouch for a job only if nothing that the job read changed while it ran. A file that was looked at before
// the job is simply looked at again. For one that the job was the first to find, only times can tell.
import { linkTarget } from "../../system/fs/disk.ts";
import { nameOf, parentOf, projectPath } from "../../system/fs/paths.ts";
import { FileKind, type Stat } from "../../system/fs/stat.ts";
import type { FileId } from "../files/files.ts";
import type { Workspace } from "../workspace.ts";

/** The names, in lower case, that some folders held at a time. */
export type FolderSnapshots = ReadonlyMap<string, { names: ReadonlySet<string>; at: number }>;

/** Tells which files have changed since a moment. */
export class ChangeDetector {
  readonly #inPlace = new Map<string, boolean>();

  /** `clock` is that of `Files`, and `began` the time of day. */
  constructor(
    private readonly workspace: Workspace,
    readonly clock: number = workspace.files.clock,
    private readonly began: number = Date.now(),
  ) {}

  /** Looks at every one of the files again, and tells whether all are unchanged and none of their folders has moved. */
  allUnchanged(files: readonly FileId[]): boolean {
    return files.filter((file) => this.isUnchanged(file) && this.#stayedInPlace(file)).length === files.length;
  }

  /** Looks at the file again, and tells whether it is as it was. */
  isUnchanged(file: FileId): boolean {
    const { files, disk } = this.workspace;
    files.refresh(file);
    if (this.#isUntouched(file)) return true;
    if (files.hasChanged(file)) return false;
    const path = files.label(file), stat = disk.stat(path, false);
    if (!stat) return true;
    const linked = stat.kind === FileKind.Link ? disk.stat(path) : undefined;
    const old = this.#isOld(path, stat) && (!linked || this.#isOld(path, linked));
    if (!old) files.markChanged(file);
    return old;
  }

  /** Whether the job, had it asked for this path, would have got the answer that goes on record. */
  answerHolds(path: string, isOnRecord: boolean, snapshots: FolderSnapshots): boolean {
    const { disk } = this.workspace;
    if (disk.kind(path, false) !== FileKind.Absent) return isOnRecord || disk.kind(path) !== FileKind.File;
    for (let folder = parentOf(path);; folder = parentOf(path = folder)) {
      const before = snapshots.get(folder);
      if (before && before.at <= this.began && !before.names.has(nameOf(path).toLowerCase())) return true;
      const stat = disk.stat(folder);
      if (stat?.kind !== FileKind.Folder && parentOf(folder) !== folder) continue;
      return this.#isInPlace(folder) && !this.#changedSince(stat);
    }
  }

  /** Making or removing a hard link changes a file's stamp, but neither its content nor its modification time. */
  #isUntouched(file: FileId): boolean {
    const { files, disk, clock } = this.workspace;
    if (files.untouchedSince(file, this.clock)) return true;
    const stat = files.sameContentSince(file, this.clock) ? disk.stat(files.label(file)) : undefined;
    if (stat?.kind !== FileKind.File || stat.links < 2) return false;
    return stat.modifiedAt + clock.local(stat).changedAfter - stat.changedAfter <= this.began;
  }

  #stayedInPlace(file: FileId): boolean {
    const { files } = this.workspace;
    return this.#isUntouched(file) || this.#isInPlace(files.label(file));
  }

  #changedSince(stat: Stat | undefined): boolean {
    return stat !== undefined && this.workspace.clock.local(stat).changedBefore > this.began;
  }

  #isOld(path: string, stat: Stat): boolean {
    return !this.#changedSince(stat) && !this.#mayHaveMoved(path, stat);
  }

  /** Whether it may have got its name during the job: that changes both it and its folder. */
  #mayHaveMoved(path: string, stat: Stat): boolean {
    // Where the change time has only whole seconds, a rename within that second shows on the folder alone.
    const { changedBefore, settledAt } = this.workspace.clock.local(stat);
    if (Math.max(changedBefore, settledAt - 1000) <= this.began) return false;
    return this.#changedSince(this.workspace.disk.stat(parentOf(path)));
  }

  /** Whether a path has led to the same place all along. Moving a folder leaves the times of its files alone. */
  #isInPlace(path: string): boolean {
    if (path === parentOf(path)) return true;
    if (!this.#inPlace.has(path)) this.#inPlace.set(path, this.#keptItsName(path) && this.#isInPlace(parentOf(path)));
    return this.#inPlace.get(path)!;
  }

  #keptItsName(path: string): boolean {
    const { files, disk, outputFolders } = this.workspace, stat = disk.stat(path, false);
    // The times of a folder that takes outputs tell nothing.
    if (!stat || nameOf(path) === ".." || (stat.kind === FileKind.Folder && outputFolders.has(path))) return true;
    if (this.#mayHaveMoved(path, stat)) return false;
    const target = stat.kind === FileKind.Link && disk.kind(path) !== FileKind.Absent
      ? linkTarget(disk, path)
      : undefined;
    return target === undefined || this.#isInPlace(projectPath(target, files.root));
  }
}
