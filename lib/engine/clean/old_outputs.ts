// Before a step runs, what a clean build would not find at its outputs is removed.
import { projectPath } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { Leftovers } from "../check/leftovers.ts";
import type { FileId, FileVersion } from "../files/files.ts";
import type { Step } from "../graph/step.ts";
import { Section } from "../store/step_record.ts";
import type { Workspace } from "../workspace.ts";
import { removeFolderInTheWay } from "./folders.ts";
import { guardTarget, saveTarget } from "./overwritten.ts";
import { type Holder, Ownership } from "./ownership.ts";
import type { Remover } from "./remover.ts";
import { temporaryFilesOf } from "./temporaries.ts";

/** Whose each output of a step is as its work starts, in their order, and which of them are absent. */
export interface ClearedOutputs {
  holders: Holder[];
  absent: Set<FileId>;
  /** To be told how the step has ended, where it is to replace a target of the user's. */
  guard?: { ended(failed: boolean): void };
}

/** Removes a folder of rscons's that lies at an output, unless other steps write there too. Tells whether it did. */
function removeOutputFolder(workspace: Workspace, remover: Remover, step: Step, path: string): boolean {
  return workspace.graph.stepsWritingBelow(path).every((other) => other === step) &&
    remover.tryRemove(path, { recursive: true });
}

/** Removes what the step made last time and no longer does. */
function removeFormerOutputs(workspace: Workspace, remover: Remover, versions: Iterable<FileVersion>): void {
  const { files, graph, disk } = workspace;
  for (const version of versions) {
    const path = files.label(version.file), file = files.id(path), kind = disk.kind(path, false);
    if (!workspace.isInBuildDir(path) || graph.makerOf(file) || kind === FileKind.Absent) continue;
    if (kind === FileKind.Folder) remover.removeIfEmpty(path);
    else if (Ownership.of(workspace).mayDelete(path, version)) remover.remove(path);
  }
}

export function removeOldOutputs(workspace: Workspace, remover: Remover, step: Step): ClearedOutputs {
  const { files, records, disk } = workspace, record = records.of(step.key), ownership = Ownership.of(workspace);
  const own = record && !record.adopted ? record.versions(Section.Outputs) : [];
  const recorded = new Map(own.map((version) => [files.label(version.file), version]));
  // A function with no key, or one that hands its target on, runs in every build and may find nothing to do.
  const startsAfresh = step.template !== undefined ||
    (!step.traits.installs && step.identity !== undefined && !record?.registeredSteps);
  const cleared: ClearedOutputs = { holders: [], absent: new Set() };
  const clear = (path: string, kind: FileKind, holder: Holder): boolean => {
    if (kind === FileKind.Absent) return true;
    if (!startsAfresh) return false;
    // A function that runs the step's command writes the target whole, which is much faster in place.
    if (step.template && step.function && kind === FileKind.File && path === step.label) return false;
    if (kind !== FileKind.Folder) return (holder === "rscons" || step.traits.archives) && remover.tryRemove(path);
    if (holder === "rscons") return removeOutputFolder(workspace, remover, step, path);
    return !Leftovers.of(workspace).holdsPartsOf(step) && removeFolderInTheWay(workspace, remover, path);
  };
  for (const output of step.outputs) {
    const path = files.names[output], kind = disk.kind(path, false);
    const isAdopted = record?.adopted && kind !== FileKind.Absent && !workspace.isInBuildDir(path);
    const holder = isAdopted ? "user" : ownership.holderOf(path, kind);
    if (kind === FileKind.File && output === step.target && !workspace.options.dryRun) {
      if (step.traits.makesBinaries) cleared.guard = holder === "user" ? guardTarget(workspace, step) : undefined;
      else if (holder === "rscons" && ownership.isReplacedCopy(path)) saveTarget(workspace, step);
    }
    const isAbsent = clear(path, kind, holder);
    if (isAbsent) cleared.absent.add(output);
    // An archive that was there before is made anew, and stays the user's.
    cleared.holders.push(isAbsent && kind === FileKind.Folder ? "nobody" : holder);
    recorded.delete(path);
  }
  removeFormerOutputs(workspace, remover, recorded.values());
  return cleared;
}

/** Makes room for a depfile, and has it removed even after a kill. False if a file of the user's has that path. */
export function claimDepfile(workspace: Workspace, remover: Remover, depfile: string): boolean {
  const path = projectPath(depfile, workspace.files.root);
  if (!workspace.isInBuildDir(path) && workspace.disk.kind(path, false) !== FileKind.Absent) return false;
  removeDepfile(workspace, remover, path);
  temporaryFilesOf(workspace).add(path);
  return true;
}

/** Removes a step's depfile, which is there only from its command's end until it has been read. */
export function removeDepfile({ disk }: Workspace, remover: Remover, depfile: string): void {
  // Removing what is absent throws, which takes far longer than a stat.
  if (disk.kind(depfile, false) !== FileKind.Absent) remover.tryRemove(depfile);
}
