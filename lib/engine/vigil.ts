// A record may vouch for a job only if all that the job read stood still while it ran. A file that was looked at before
// the job is simply looked at again. For one that the job was the first to find, only times can tell.
import { linkTarget, nameOf, parentOf, projectPath } from "../system/paths.ts";
import { ABSENT, FILE, FOLDER, found, LINK, probe } from "../system/stat.ts";
import type { FileId } from "./files.ts";
import type { Listed } from "./lookout.ts";
import type { Workspace } from "./workspace.ts";

/** Watches over the time from a moment on: `clock` is that of the files. */
export class Vigil {
  readonly #inPlace = new Map<string, boolean>();

  constructor(
    private readonly workspace: Workspace,
    readonly clock: number = workspace.files.clock,
    private readonly began: number = Date.now(),
  ) {}

  /** Looks at every one of the files again, and tells whether all stood still, and their folders too. */
  allStill(files: readonly FileId[]): boolean {
    return files.filter((file) => this.isUnchanged(file) && this.#stayed(file)).length === files.length;
  }

  /** Looks at the file again, and tells whether it is as it was. */
  isUnchanged(file: FileId): boolean {
    const { files } = this.workspace;
    files.refresh(file);
    if (files.untouchedSince(file, this.clock)) return true;
    if (files.hasChanged(file)) return false;
    const path = files.label(file), kind = probe(path, false);
    if (kind === ABSENT) return true;
    const old = this.#isOld(path) && (kind !== LINK || probe(path) === ABSENT || this.#isOld(path));
    if (!old) files.markChanged(file);
    return old;
  }

  /** Whether the job, had it asked for this path, would have got the answer that goes on record. */
  answerHolds(path: string, isOnRecord: boolean, listed: Listed | undefined): boolean {
    if (probe(path, false) !== ABSENT) return isOnRecord || probe(path) !== FILE;
    for (let folder = parentOf(path);; folder = parentOf(path = folder)) {
      const before = listed?.get(folder);
      if (before && before.at <= this.began && !before.names.has(nameOf(path).toLowerCase())) return true;
      if (probe(folder) !== FOLDER && parentOf(folder) !== folder) continue;
      return this.#isInPlace(folder) && (probe(folder) === ABSENT || found.changedBefore <= this.began);
    }
  }

  #stayed(file: FileId): boolean {
    const { files } = this.workspace;
    return files.untouchedSince(file, this.clock) || this.#isInPlace(files.label(file));
  }

  /** Whether the file just probed was last changed before the job. */
  #isOld(path: string): boolean {
    return found.changedBefore <= this.began && !this.#mayHaveMoved(path);
  }

  /** Whether the thing just probed may have got its name during the job: that changes both it and its folder. */
  #mayHaveMoved(path: string): boolean {
    // Where the change time has only whole seconds, a rename within that second shows on the folder alone.
    if (Math.max(found.changedBefore, found.settledAt - 1000) <= this.began) return false;
    return probe(parentOf(path)) !== ABSENT && found.changedBefore > this.began;
  }

  /** Whether a path has led to the same place all along. Moving a folder leaves the times of its files alone. */
  #isInPlace(path: string): boolean {
    if (path === parentOf(path)) return true;
    if (!this.#inPlace.has(path)) this.#inPlace.set(path, this.#keptItsName(path) && this.#isInPlace(parentOf(path)));
    return this.#inPlace.get(path)!;
  }

  #keptItsName(path: string): boolean {
    const { files, outputFolders } = this.workspace, kind = probe(path, false);
    // The times of a folder that takes outputs tell nothing.
    if (kind === ABSENT || nameOf(path) === ".." || (kind === FOLDER && outputFolders.has(path))) return true;
    if (this.#mayHaveMoved(path)) return false;
    const target = kind === LINK && probe(path) !== ABSENT ? linkTarget(path) : undefined;
    return target === undefined || this.#isInPlace(projectPath(target, files.root));
  }
}
