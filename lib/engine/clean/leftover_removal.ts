import { isBelow, parentOf } from "../../system/fs/paths.ts";
import { warn } from "../../system/output.ts";
import type { Leftovers } from "../check/leftovers.ts";
import type { FileId } from "../files/files.ts";
import type { Workspace } from "../workspace.ts";
import type { Remover } from "./remover.ts";

/** The phase of a build that acts on what checking has found out about leftovers. */
export class LeftoverRemoval {
  constructor(
    private readonly workspace: Workspace,
    private readonly leftovers: Leftovers,
    private readonly remover: Remover,
  ) {}

  /** Removes the leftovers that steps would have found, and tells whether any went. */
  removeObsolete(): boolean {
    const { obsolete, takenOver } = this.leftovers;
    if (obsolete.size + takenOver.size === 0) return false;
    for (const file of takenOver) this.#adopt(file);
    return [...obsolete].filter((file) => this.#remove(file)).length > 0;
  }

  /** Clears old outputs out of the folders that builders have named since the last call. */
  clearManagedFolders(): void {
    const { graph, files } = this.workspace;
    for (const folder of graph.managedFolders.splice(0)) {
      for (const file of this.leftovers.obsoleteIn(folder)) {
        if (this.#remove(file)) this.#removeEmptied(parentOf(files.names[file]), folder.path);
      }
    }
  }

  /** Marks the leftovers that this build has read as sources, so that `clean` keeps them. */
  adoptThoseRead(): void {
    const { files, graph } = this.workspace;
    let sources: Set<FileId> | undefined;
    for (const file of this.leftovers.all.keys()) {
      if (!files.wasObserved(file) || graph.producerOf(file)) continue;
      const path = files.names[file];
      if (this.workspace.isInBuildDir(path)) {
        if (!this.leftovers.isAbandoned(file)) continue;
        if (!(sources ??= new Set(graph.steps.flatMap((step) => step.sources))).has(file)) continue;
        warn(`${path} was made by a step that the script no longer has; move it out of the build directory.`);
      }
      this.#adopt(file);
    }
  }

  #adopt(file: FileId): void {
    this.workspace.records.setAdopted(this.leftovers.all.get(file)!.record, true);
    this.leftovers.forget(file);
  }

  #remove(file: FileId): boolean {
    const { files, graph } = this.workspace;
    // A step for it may have been registered since it was found obsolete.
    if (graph.producerOf(file) || !this.remover.tryRemove(files.names[file])) return false;
    this.leftovers.forget(file);
    files.distrustAll();
    return true;
  }

  /** Removes the empty folders from `path` up to `top`, unless a step is to write in them. */
  #removeEmptied(path: string, top: string): void {
    const { records, files, graph, disk } = this.workspace;
    if (!isBelow(path, top) || !records.madeFolders.has(files.id(path)) || disk.list(path).length > 0) return;
    if (graph.steps.some((step) => step.outputs.some((file) => isBelow(files.names[file], path)))) return;
    if (this.remover.tryRemove(path)) this.#removeEmptied(parentOf(path), top);
  }
}
