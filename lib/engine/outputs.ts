import { makeFolders, removeQuietly, writing } from "../system/disk.ts";
import { isBelow, parentOf } from "../system/paths.ts";
import { ABSENT, FOLDER, LINK, probe } from "../system/stat.ts";
import { type FileId, LINK_ITSELF } from "./files.ts";
import * as L from "./layout.ts";
import type { Step } from "./step.ts";
import type { Workspace } from "./workspace.ts";

/** Makes a folder for a step, and notes what it made, so that `clean` or `uninstall` can take it away. */
export function makeFolderFor(workspace: Workspace, step: Step, folder: string): void {
  const made = makeFolders(folder), { files } = workspace;
  if (step.installs) made.forEach((path) => workspace.installed.add(path));
  else if (made.length > 0) workspace.records.noteFolders(made.map((path) => files.id(path)));
}

/** A step's outputs across one run of it. */
export class Outputs {
  /** Those that were not there when the step began. */
  readonly #fresh = new Set<FileId>();
  /** Those that were there and may be the user's. */
  readonly #foreign: FileId[] = [];

  constructor(private readonly workspace: Workspace, private readonly step: Step) {}

  /** Makes their folders, and removes what a clean build would not find there. */
  prepare(depfile: string | undefined): void {
    const { workspace, step } = this, { files, records, graph } = workspace, record = records.of(step.key);
    const own = record && !(records.flags(record) & L.NOT_OURS) ? records.section(record, L.OUTPUTS) : [];
    const recorded = new Map(Array.from(own, (version) => [files.label(records.fileOfVersion(version)), version]));
    // An action with no key, or one that hands its target on, runs in every build and may find nothing to do.
    const startsAfresh = step.template ||
      (!step.installs && step.identity !== undefined && !(record && records.flags(record) & L.SPAWNS));
    for (const output of step.outputs) {
      const path = files.names[output], kind = probe(path, false), version = recorded.get(path);
      recorded.delete(path);
      for (let folder = path; !workspace.outputFolders.has(folder = parentOf(folder));) {
        workspace.outputFolders.add(folder);
      }
      if (kind === ABSENT) {
        makeFolderFor(workspace, step, parentOf(path));
        this.#fresh.add(output);
      } else if (!workspace.isInBuildDir(path) && !step.archives && !(version && records.isCurrent(version))) {
        this.#foreign.push(output);
        files.refresh(output);
      } else if (startsAfresh && (kind === FOLDER ? version && this.#removeFolder(output) : removeQuietly(path))) {
        this.#fresh.add(output);
      }
    }
    for (const path of recorded.keys()) {
      if (workspace.isInBuildDir(path) && !graph.makerOf(files.id(path))) removeQuietly(path);
    }
    if (depfile === undefined || depfile === "-") return;
    if (parentOf(depfile) !== parentOf(step.label)) makeFolderFor(workspace, step, parentOf(depfile));
    // A run that ended well took its depfile away. Removing what is absent throws, which takes far longer than a stat.
    if ((!record || records.flags(record) & L.UNFINISHED) && probe(depfile, false) !== ABSENT) removeQuietly(depfile);
  }

  /** Looks at what the step left, and gives each output as it goes on record: a symbolic link stands for itself. */
  inspect(): FileId[] {
    const { files, records, graph } = this.workspace;
    return this.step.outputs.map((output) => {
      const path = files.names[output], kind = probe(path, false);
      files.refresh(output);
      for (const other of graph.spellings.othersOf(output)) files.refresh(other);
      if (kind === FOLDER && this.#fresh.has(output)) records.noteFolders([output]);
      if (kind !== LINK) return output;
      const link = files.id(LINK_ITSELF + path);
      files.refresh(link);
      return link;
    });
  }

  /** The files that were there before and that the step did not touch. */
  untouched(clock: number): FileId[] {
    return this.#foreign.filter((file) => this.workspace.files.untouchedSince(file, clock));
  }

  /** Removes a folder that the step made, unless other steps write there too. Tells whether it did. */
  #removeFolder(folder: FileId): boolean {
    const { files, records, graph } = this.workspace, path = files.names[folder];
    const writesThere = (other: Step): boolean =>
      other !== this.step && other.outputs.some((file) => isBelow(files.names[file], path));
    if (!records.madeFolders.has(folder) || graph.steps.some(writesThere)) return false;
    writing(path, () => Deno.removeSync(path, { recursive: true }));
    return true;
  }
}
