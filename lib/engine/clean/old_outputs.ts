// Before a step runs, what a clean build would not find at its outputs is removed.
import { isBelow } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import type { FileId } from "../files/files.ts";
import type { Step } from "../graph/step.ts";
import { Section } from "../store/step_record.ts";
import type { Workspace } from "../workspace.ts";
import type { Remover } from "./remover.ts";

/** What lies at a step's outputs as its command starts. */
export interface ClearedOutputs {
  /** Nothing is there. */
  absent: Set<FileId>;
  /** Something is there that may be the user's. */
  foreign: FileId[];
}

/** Removes a folder that the step made, unless other steps write there too. Tells whether it did. */
function removeOutputFolder(
  { files, records, graph }: Workspace,
  remover: Remover,
  step: Step,
  folder: FileId,
): boolean {
  const path = files.names[folder];
  const writesThere = (other: Step): boolean =>
    other !== step && other.outputs.some((file) => isBelow(files.names[file], path));
  return records.madeFolders.has(folder) && !graph.steps.some(writesThere) && remover.remove(path, { recursive: true });
}

export function removeOldOutputs(workspace: Workspace, remover: Remover, step: Step): ClearedOutputs {
  const { files, records, graph, disk } = workspace, record = records.of(step.key);
  const own = record?.ownsOutputs ? record.versions(Section.Outputs) : [];
  const recorded = new Map(own.map((version) => [files.label(version.file), version]));
  // A function with no key, or one that hands its target on, runs in every build and may find nothing to do.
  const startsAfresh = step.template ||
    (!step.traits.installs && step.identity !== undefined && !record?.registeredSteps);
  const cleared: ClearedOutputs = { absent: new Set(), foreign: [] };
  for (const output of step.outputs) {
    const path = files.names[output], kind = disk.kind(path, false), version = recorded.get(path);
    recorded.delete(path);
    const removed = (): boolean =>
      kind === FileKind.Folder
        ? !!version && removeOutputFolder(workspace, remover, step, output)
        : remover.tryRemove(path);
    if (kind === FileKind.Absent) cleared.absent.add(output);
    else if (!workspace.isInBuildDir(path) && !step.traits.archives && !(version && files.isCurrent(version))) {
      cleared.foreign.push(output);
    } else if (startsAfresh && removed()) cleared.absent.add(output);
  }
  // These were outputs of the step last time, and are none now.
  for (const path of recorded.keys()) {
    if (workspace.isInBuildDir(path) && !graph.makerOf(files.id(path))) remover.tryRemove(path);
  }
  return cleared;
}

/** Removes a step's depfile, which is there only from its command's end until it has been read, or after a kill. */
export function removeDepfile({ disk }: Workspace, remover: Remover, depfile: string): void {
  // Removing what is absent throws, which takes far longer than a stat.
  if (disk.kind(depfile, false) !== FileKind.Absent) remover.tryRemove(depfile);
}
