// Outputs that are on record and that no step makes any longer.
import { listFolder, removeQuietly } from "../system/disk.ts";
import { warn } from "../system/output.ts";
import { childOf, isBelow, nameOf, parentOf } from "../system/paths.ts";
import { ABSENT, FOLDER, found, probe } from "../system/stat.ts";
import type { FileId } from "./files.ts";
import * as L from "./layout.ts";
import type { RecordAt } from "./records.ts";
import type { Workspace } from "./workspace.ts";

export class Leftovers {
  /** The record and the version of each. */
  #found?: Map<FileId, { record: RecordAt; version: number }>;
  /** What a dry run takes for removed. */
  readonly #condemned = new Set<FileId>();

  constructor(private readonly workspace: Workspace) {}

  get #all(): Map<FileId, { record: RecordAt; version: number }> {
    if (this.#found) return this.#found;
    const { records, graph, files } = this.workspace, { words } = records;
    this.#found = new Map();
    const all = records.all();
    for (let i = 0; i < all.length; i++) {
      const record = all[i];
      if (records.flags(record) & (L.INSTALLED | L.NOT_OURS)) continue;
      for (let at = record + L.LENGTHS + L.SECTIONS, end = at + words[record + L.LENGTHS]; at < end; at++) {
        let file = records.fileOfVersion(words[at]);
        if (graph.producerOf(file)) continue;
        if (!files.isPath(file)) file = files.id(files.label(file));
        if (!graph.makerOf(file)) this.#found.set(file, { record, version: words[at] });
      }
    }
    return this.#found;
  }

  get any(): boolean {
    return this.#all.size > 0;
  }

  /**
   * Removes a header or a library that a step would otherwise find, if this very script used to make it and no longer
   * does: a clean build would not have it. Tells whether it did.
   */
  discard(file: FileId): boolean {
    const { files, graph } = this.workspace, leftover = this.#all.get(file);
    if (this.#condemned.has(file)) return true;
    if (!leftover || graph.producerOf(file) || !this.#isAbandoned(file, leftover.record)) return false;
    if (!this.workspace.isInBuildDir(files.names[file]) || graph.steps.some((step) => step.sources.includes(file))) {
      return false;
    }
    const asLeft = this.#isAsLeft(file);
    if (asLeft) return this.#remove(file);
    if (asLeft === false) this.#adopt(file);
    return false;
  }

  /** Removes what was made in a folder from a source that is gone, or that the script no longer names. */
  discardOrphansIn(folder: string): void {
    const { workspace } = this, { records, files, graph } = workspace;
    for (const [file, { record, version }] of this.#all) {
      const path = files.names[file];
      if (!isBelow(path, folder) || graph.producerOf(file)) continue;
      const sources = records.section(record, L.SOURCES), { words } = records;
      const isGone = (source: number): boolean => {
        const name = files.names[records.fileOfVersion(source)], kind = probe(name, false);
        // A source with the output's very content was a file that was copied.
        const wasCopied = words[source + 2] === words[version + 2];
        return !graph.producerOf(files.id(name)) && (kind === ABSENT || (kind === FOLDER && wasCopied));
      };
      // A D interface that no step keeps current would hide its module.
      const orphaned = (path.endsWith(".di") && folder.endsWith("/pc")) ||
        records.flags(record) & L.UNFINISHED || sources.some(isGone);
      const belongsHere = parentOf(path) === folder || records.flags(record) & L.PART;
      if (!orphaned && belongsHere && this.discard(file)) this.#removeEmptied(parentOf(path), folder);
      if (!orphaned || probe(path, false) === ABSENT) continue;
      const ours = records.isCurrent(version) || (workspace.isInBuildDir(path) && workspace.state.ownsBuildDir);
      if (ours && this.#remove(file)) this.#removeEmptied(parentOf(path), folder);
    }
  }

  /** Marks those that this build has read as sources, so that `clean` keeps them. */
  adoptThoseRead(): void {
    const { files, graph } = this.workspace;
    let sources: Set<FileId> | undefined;
    for (const [file, { record }] of this.#all) {
      if (!files.wasObserved(file) || graph.producerOf(file)) continue;
      const path = files.names[file];
      if (this.workspace.isInBuildDir(path)) {
        if (!this.#isAbandoned(file, record)) continue;
        if (!(sources ??= new Set(graph.steps.flatMap((step) => step.sources))).has(file)) continue;
        warn(`${path} was made by a step that the script no longer has; move it out of the build directory.`);
      }
      this.#adopt(file);
    }
  }

  /** Whether this very script used to make the file, and no step that is yet to be registered will. */
  #isAbandoned(file: FileId, record: RecordAt): boolean {
    const { records, files, graph, script } = this.workspace;
    if (!script || records.script(record) !== script) return false;
    if (!(records.flags(record) & L.PART)) return true;
    const path = files.names[file], [copied] = records.filesIn(record, L.SOURCES);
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

  /**
   * False if the file was edited since its step wrote it, or if the script itself now writes it. Undefined if its times
   * are too coarse to tell the latter, which a later run can.
   */
  #isAsLeft(file: FileId): boolean | undefined {
    const { records, files, began } = this.workspace, { record, version } = this.#all.get(file)!;
    if (probe(files.names[file], false) === ABSENT) return true;
    const { changedAfter, changedBefore } = found;
    if (changedAfter > began || !(records.flags(record) & L.UNFINISHED || records.isCurrent(version))) return false;
    return changedBefore <= began ? true : undefined;
  }

  #adopt(file: FileId): void {
    const { records } = this.workspace, { record } = this.#all.get(file)!, key = records.keyOf(record);
    this.#all.delete(file);
    if (records.of(key) === record) records.setFlags(key, records.flags(record) | L.ADOPTED);
  }

  /** Removes the empty folders from `path` up to `top`, unless a step is to write in them. */
  #removeEmptied(path: string, top: string): void {
    const { records, files, graph, options } = this.workspace;
    if (options.dryRun || !isBelow(path, top) || !records.madeFolders.has(files.id(path))) return;
    if (listFolder(path).length > 0) return;
    if (graph.steps.some((step) => step.outputs.some((file) => isBelow(files.names[file], path)))) return;
    if (removeQuietly(path)) this.#removeEmptied(parentOf(path), top);
  }

  #remove(file: FileId): boolean {
    const { files, options } = this.workspace;
    if (options.dryRun) {
      this.#condemned.add(file);
      return true;
    }
    this.#all.delete(file);
    const removed = removeQuietly(files.names[file]);
    if (removed) files.distrustAll();
    return removed;
  }
}
