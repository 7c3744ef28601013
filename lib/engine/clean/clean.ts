// The built-in tasks `clean` and `distclean`. They remove only what rscons wrote.
import { absolutePath, childOf, isBelow } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { platform } from "../../system/platform.ts";
import { type FileId, type FileVersion, STATE_FOLDER } from "../files/files.ts";
import { Section, type StepRecord } from "../store/step_record.ts";
import type { Workspace } from "../workspace.ts";
import { removeDepfile } from "./old_outputs.ts";
import { removeEmptyFolders, type Remover } from "./remover.ts";

/** What rscons writes in the build directory besides the outputs of steps. */
const REPORTS = ["compile_commands.json", "timings.html", "trace.json", "_configure/config.log", "_configure"];

/** The files that the script's steps read and that none of them makes, with what their links lead to. */
function presentSources(workspace: Workspace): Set<FileId> {
  const { graph, records, files } = workspace, sources = new Set<FileId>();
  for (const step of graph.steps) {
    const read = records.of(step.key)?.files(Section.Found).filter((file) =>
      !workspace.isInBuildDir(files.names[file])
    );
    for (const file of [step.sources, step.depends, read ?? []].flat()) if (!graph.makerOf(file)) sources.add(file);
  }
  for (const step of graph.steps) for (const file of step.owner.lateOutputs()) sources.delete(file);
  files.distrustAll();
  for (const file of sources) {
    const target = graph.aliases.behindLink(file);
    if (target !== undefined && !graph.producerOf(target)) sources.add(target);
  }
  return sources;
}

function removableOutputs(workspace: Workspace, cleaned: readonly StepRecord[]): Set<string> {
  const { records, files, disk, installed, graph: { aliases } } = workspace;
  const kept = [...presentSources(workspace)].map((file) => files.names[file])
    .concat(Object.keys(installed.read().files));
  const keptPaths = new Set(kept.map((path) => aliases.realPath(path)));
  const isRemovable = (version: FileVersion): boolean => {
    const path = files.label(version.file), kind = disk.kind(path, false);
    if (kind === FileKind.Absent || keptPaths.has(aliases.realPath(path))) return false;
    if (
      kind === FileKind.Folder && (!records.madeFolders.has(version.file) || kept.some((each) => isBelow(each, path)))
    ) {
      return false;
    }
    return workspace.isInBuildDir(path) || files.isCurrent(version);
  };
  const versions = cleaned.filter((record) => record.ownsOutputs).flatMap((record) => record.versions(Section.Outputs));
  return new Set(versions.filter(isRemovable).map(({ file }) => files.label(file)));
}

function removeOutputs(workspace: Workspace, remover: Remover): void {
  const { records, files, graph, disk } = workspace, cleaned = records.all().filter((record) => !record.installed);
  // All is decided before anything goes, since removing a file changes the folder around it.
  for (const path of removableOutputs(workspace, cleaned)) remover.remove(path, { recursive: true });
  for (const record of cleaned) {
    const step = record.unfinished ? graph.producerOf(record.key) : undefined;
    if (step?.traits.compiles) removeDepfile(workspace, remover, step.owner.depfile());
  }
  forgetBuilt(workspace);
  removeEmptyFolders(disk, remover, [...records.madeFolders].map((folder) => files.names[folder]));
}

/** Voids the records of all but installed files. In a dry run that lasts only as long as the workspace. */
export function forgetBuilt({ records }: Workspace): void {
  records.forget(records.all().filter((record) => !record.installed).map((record) => record.key));
}

/** Removes built files, and the folders made for them once empty. */
export function clean(workspace: Workspace, remover: Remover): void {
  if (workspace.state.exists()) {
    workspace.records.sync();
    workspace.inRoot(() => removeOutputs(workspace, remover));
  }
  workspace.graph.reopen(workspace.topLevelSteps);
}

/** Empties a folder, but for the paths to keep. Tells whether it is empty now. */
function removeAllBut(workspace: Workspace, remover: Remover, folder: string, keep: readonly string[]): boolean {
  let empty = true;
  for (const { name, isDirectory } of workspace.disk.list(folder)) {
    const path = childOf(folder, name);
    const holdsKept = isDirectory && keep.some((each) => isBelow(each, path));
    if (name === STATE_FOLDER && folder === workspace.state.buildDir) continue;
    if (keep.includes(path) || (holdsKept && !removeAllBut(workspace, remover, path, keep))) empty = false;
    else remover.remove(path, { recursive: true });
  }
  return empty;
}

/** `clean`, then the state, and the build directory if it is rscons's own. Closes the workspace. */
export function distclean(workspace: Workspace, remover: Remover): void {
  const { state, files, disk } = workspace;
  clean(workspace, remover);
  if (state.exists()) {
    const owned = state.ownsBuildDir && workspace.isInBuildDir(childOf(workspace.buildDir, STATE_FOLDER));
    const installed = Object.keys(workspace.installed.read().files).map((path) => absolutePath(path, files.root));
    if (owned) removeAllBut(workspace, remover, state.buildDir, installed);
    for (const path of owned ? [] : REPORTS.map((name) => childOf(state.buildDir, name))) {
      if (disk.kind(path) !== FileKind.Absent) remover.remove(path);
    }
    workspace.closeRecords();
    // A build that started this one still needs its lock and its records.
    if (!state.nested) {
      // Windows cannot remove a file that is open.
      if (platform.windows) state.close();
      remover.remove(state.path, { recursive: true });
      if (owned) removeEmptyFolders(disk, remover, [state.buildDir]);
    }
  }
  workspace.close();
}
