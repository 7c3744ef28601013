import { absolutePath, childOf, isBelow, isInstalledWithSystem, isOutside, parentOf } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { isNeverInput } from "../../system/process/tracing/background_files.ts";
import type { FileAccesses } from "../../system/process/tracing/file_accesses.ts";
import type { ChangeDetector } from "../check/change_detector.ts";
import { type FileId, LINK_ITSELF, LISTING } from "../files/files.ts";
import type { Step } from "../graph/step.ts";
import type { Workspace } from "../workspace.ts";

/** Whether the files in the folder that `maker` makes are the step's own. A builder may share its work between two. */
export function worksInFolderOf(step: Step, maker: Step | undefined): boolean {
  if (!maker?.function || !step.function) return maker === step;
  return maker === step || maker.parent === step || step.parent === maker;
}

/** Turns what the commands of a traced step did with files into the inputs on its record. */
export class TracedInputs {
  readonly #commands: FileAccesses[] = [];
  /** The outputs that belong in a folder which it listed. They are no inputs unless it read them. */
  readonly #missable = new Set<FileId>();

  /** `read` takes the inputs. */
  constructor(private readonly workspace: Workspace, private readonly step: Step, private readonly read: Set<FileId>) {}

  /** The outputs of other steps count at once, since a command that fails may have failed for want of one. */
  take(accesses: FileAccesses): void {
    const { step, read, workspace: { files, graph } } = this;
    const targetsOf = (steps: readonly Step[]): FileId[] =>
      steps.filter((other) => other !== step && !other.traits.folder).map(({ outputs }) => outputs[0]);
    this.#commands.push(accesses);
    for (const path of [...accesses.read, ...accesses.sought]) {
      if (isInstalledWithSystem(path) || !this.#canBeInput(path)) continue;
      const file = files.path(path), maker = graph.makerOf(file) ?? graph.makerAround(file);
      if (maker && !maker.traits.folder && !accesses.written.has(path)) read.add(file);
      // It may have sought a folder that is not there until a step writes into it.
      if (!maker && accesses.sought.has(path)) {
        targetsOf(graph.stepsWritingBelow(path)).forEach((file) => read.add(file));
      }
    }
    for (const folder of accesses.listed.keys()) {
      for (const file of targetsOf(graph.stepsWritingIn(files.id(LISTING + folder)))) {
        if (!read.has(file)) this.#missable.add(file);
        read.add(file);
      }
    }
  }

  /** Adds the inputs once the step has run, and tells whether all are still as its commands found them. */
  conclude(changes: ChangeDetector): boolean {
    const { step, workspace: { files } } = this, inputs = new Set<FileId>();
    const written = new Set(this.#commands.flatMap(({ written }) => [...written]));
    for (const output of step.outputs) written.add(files.names[output]);
    if (step.depfile !== undefined) written.add(step.depfile);
    const vouched = this.#commands.map((accesses) => {
      const checks = [
        this.#takeFiles(accesses, written, inputs, changes),
        this.#takeListings(accesses, written, inputs),
      ];
      return !checks.includes(false);
    });
    for (const file of this.#missable) this.read.delete(file);
    for (const file of inputs) if (!step.sources.includes(file)) this.read.add(file);
    return !vouched.includes(false);
  }

  #takeFiles(accesses: FileAccesses, written: Set<string>, inputs: Set<FileId>, changes: ChangeDetector): boolean {
    const { files, disk, outputFolders } = this.workspace,
      { read, examined, sought, links } = accesses,
      toCheck: FileId[] = [];
    let holds = true;
    for (const path of new Set([...read, ...examined, ...sought])) {
      if (!this.#canBeInput(path)) continue;
      const kind = disk.kind(path);
      if (written.has(path)) {
        // A file that it read and then changed goes on record as it was left. Elsewhere that is some tool's cache.
        if (read.has(path) && kind !== FileKind.Folder && !isOutside(path)) this.#addAsItIs(files.path(path), inputs);
      } else if (kind === FileKind.Folder) {
        holds &&= !sought.has(path);
        toCheck.push(...this.#linksAlong(path).filter((link) => !written.has(files.label(link))));
        if (this.#mayComeAndGo(path)) this.#addAsItIs(files.id(`${path}/`), inputs);
      } else if (kind !== FileKind.Special) {
        // A name that is not UTF-8 cannot be looked at again.
        holds &&= !path.includes("\ufffd") && !(kind === FileKind.Absent && read.has(path));
        if (kind === FileKind.Absent && examined.has(path)) {
          holds &&= disk.kind(path, false) === FileKind.Link;
          toCheck.push(files.id(LINK_ITSELF + path));
        }
        toCheck.push(files.path(path));
      }
    }
    for (const path of links) {
      if (this.#canBeInput(path) && !written.has(path)) toCheck.push(files.id(LINK_ITSELF + path));
    }
    // A link to a folder that takes outputs always seems to have changed.
    const tellsNothing = (file: FileId): boolean => outputFolders.has(files.label(file));
    for (const file of toCheck.filter(tellsNothing)) files.refresh(file);
    for (const file of toCheck) inputs.add(file);
    return changes.allUnchanged(toCheck.filter((file) => !tellsNothing(file))) && holds;
  }

  /** A folder's times tell nothing if the step also writes there, so the names that it saw are compared. */
  #takeListings({ listed }: FileAccesses, written: Set<string>, inputs: Set<FileId>): boolean {
    const { files, disk } = this.workspace;
    let holds = true;
    for (const [folder, { names, whole }] of listed) {
      if (!this.#canBeInput(folder) || written.has(folder)) continue;
      this.#addAsItIs(files.id(LISTING + folder), inputs);
      const now = new Set(disk.list(folder).map(({ name }) => name));
      const changed = whole ? names.symmetricDifference(now) : names.difference(now);
      holds &&= [...changed].every((name) => written.has(childOf(folder, name)));
    }
    return holds;
  }

  #addAsItIs(file: FileId, inputs: Set<FileId>): void {
    this.workspace.files.refresh(file);
    inputs.add(file);
  }

  #canBeInput(path: string): boolean {
    const { step, workspace: { files, graph, state } } = this, absolute = absolutePath(path, files.root);
    if (absolute === state.path || isBelow(absolute, state.path) || isNeverInput(path)) return false;
    if (step.outputs.some((output) => isBelow(path, files.names[output]))) return false;
    const file = files.path(path);
    return graph.makerOf(file) !== step && !worksInFolderOf(step, graph.makerAround(file));
  }

  /** Whether a command may have asked about a folder to learn if it is there. */
  #mayComeAndGo(folder: string): boolean {
    return !isOutside(folder) && folder !== "." && !this.workspace.outputFolders.has(folder);
  }

  /** Files that were opened from inside a folder are known by their real paths, which hide the links that led there. */
  #linksAlong(folder: string): FileId[] {
    const { files, disk } = this.workspace, links: FileId[] = [];
    for (let path = folder; path !== parentOf(path); path = parentOf(path)) {
      if (disk.kind(path, false) === FileKind.Link) links.push(files.id(LINK_ITSELF + path));
    }
    return links;
  }
}
