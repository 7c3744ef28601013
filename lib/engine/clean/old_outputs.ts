// Before a step runs, what a clean build would not find at its outputs is removed.
import { childOf, isBelow, projectPath } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { Leftovers } from "../check/leftovers.ts";
import type { FileId, FileVersion } from "../files/files.ts";
import type { Step } from "../graph/step.ts";
import { Section } from "../store/step_record.ts";
import type { Workspace } from "../workspace.ts";
import { removeFolderInTheWay } from "./folders.ts";
import { isInBuildDirItself, otherOutputsIn } from "./made_file.ts";
import { type Guard, guardOutput, guardTarget, saveTarget, savingRemover } from "./overwritten.ts";
import { type Holder, Ownership } from "./ownership.ts";
import type { Remover } from "./remover.ts";
import { temporaryFilesOf } from "./temporaries.ts";

/** Whose each output of a step is as its work starts, in their order, and which of them are absent. */
export interface ClearedOutputs {
  holders: Holder[];
  absent: Set<FileId>;
  guards: Guard[];
  /** Former outputs that stay for the command to find, since somebody has changed or replaced them. */
  kept: FileId[];
}

function removeAllBut({ disk }: Workspace, remover: Remover, folder: string, kept: readonly string[]): void {
  const keptPaths = new Set(kept);
  const empty = (folder: string): void => {
    for (const { name, isDirectory } of disk.list(folder)) {
      const path = childOf(folder, name);
      if (keptPaths.has(path)) continue;
      if (!kept.some((each) => isBelow(each, path))) remover.tryRemove(path, { recursive: true });
      else if (isDirectory) empty(path);
    }
  };
  empty(folder);
}

/** Removes a folder of rscons's that lies at an output, but for what other steps write there. Tells whether all went. */
function removeOutputFolder(workspace: Workspace, remover: Remover, step: Step, path: string): boolean {
  const others = otherOutputsIn(workspace, step, path);
  if (others.size === 0) return remover.tryRemove(path, { recursive: true });
  if (isInBuildDirItself(workspace, path)) removeAllBut(workspace, remover, path, [...others]);
  return false;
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
  const cleared: ClearedOutputs = { holders: [], absent: new Set(), guards: [], kept: [] };
  const runsCommand = step.template !== undefined && !step.function && !step.traits.makesBinaries;
  const clear = (path: string, kind: FileKind, holder: Holder): boolean => {
    if (kind === FileKind.Absent) return true;
    if (!startsAfresh) return false;
    // A function that runs the step's command writes the target whole, which is much faster in place.
    if (step.template && step.function && kind === FileKind.File && path === step.label) return false;
    if (kind !== FileKind.Folder) {
      return (holder === "rscons" || step.traits.archives) && savingRemover(workspace, remover).tryRemove(path);
    }
    if (holder === "rscons") return removeOutputFolder(workspace, remover, step, path);
    return !Leftovers.of(workspace).holdsPartsOf(step) && removeFolderInTheWay(workspace, remover, path);
  };
  const protect = (output: FileId, holder: Holder): Guard | undefined => {
    if (holder === "user" && runsCommand) return guardOutput(workspace, step, output);
    if (output !== step.target) return undefined;
    if (step.traits.makesBinaries) return holder === "user" ? guardTarget(workspace, step) : undefined;
    if (holder === "rscons" && ownership.isReplacedCopy(step.label)) saveTarget(workspace, step);
  };
  for (const output of step.outputs) {
    const path = files.names[output], kind = disk.kind(path, false);
    const isAdopted = record?.adopted && kind !== FileKind.Absent && !workspace.isInBuildDir(path);
    const holder = isAdopted ? "user" : ownership.holderOf(step, path, kind);
    const guard = kind === FileKind.File && !workspace.options.dryRun ? protect(output, holder) : undefined;
    if (guard) cleared.guards.push(guard);
    const isAbsent = clear(path, kind, holder);
    if (isAbsent) cleared.absent.add(output);
    else if (runsCommand && holder === "user" && !isAdopted && !step.traits.installs && ownership.wasOutput(path)) {
      cleared.kept.push(output);
    }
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
