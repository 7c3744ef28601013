// The built-in tasks `clean` and `distclean`.
import { absolutePath, childOf, parentOf } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { stdout } from "../../system/output.ts";
import { platform } from "../../system/platform.ts";
import { type FileVersion, STATE_FOLDER } from "../files/files.ts";
import { otherProjectsUse, stateFilesOf } from "../store/project_state.ts";
import { Section } from "../store/step_record.ts";
import type { Workspace } from "../workspace.ts";
import { removeEmptyFolders } from "./folders.ts";
import { REPORTS } from "./made_file.ts";
import { mayBeHandWritten, savingRemover } from "./overwritten.ts";
import { Ownership } from "./ownership.ts";
import { presentSources } from "./present_sources.ts";
import type { Remover } from "./remover.ts";
import { removeTemporaries } from "./temporaries.ts";

function removableOutputs(workspace: Workspace): Set<string> {
  const { records, files, disk, installed, graph: { aliases } } = workspace, ownership = Ownership.of(workspace);
  const kept = [...presentSources(workspace)].map((file) => files.names[file])
    .concat(Object.keys(installed.read().files));
  const keptPaths = new Set(kept.map((path) => aliases.realPath(path))), holdingKept = foldersAbove(kept);
  const isRemovable = (version: FileVersion): boolean => {
    const path = files.label(version.file);
    return disk.kind(path, false) !== FileKind.Absent && !keptPaths.has(aliases.realPath(path)) &&
      !holdingKept.has(path) && ownership.mayDelete(path, version);
  };
  const versions = records.all().filter((record) => !record.installed && !record.adopted)
    .flatMap((record) => record.versions(Section.Outputs));
  return new Set(versions.filter(isRemovable).map(({ file }) => files.label(file)));
}

function foldersAbove(paths: readonly string[]): Set<string> {
  const folders = new Set<string>();
  for (let path of paths) while (!folders.has(path = parentOf(path))) folders.add(path);
  return folders;
}

function removeOutputs(workspace: Workspace, remover: Remover, stateStays: boolean): void {
  const { records, files } = workspace, ownership = Ownership.of(workspace);
  const saving = savingRemover(workspace, remover);
  removeTemporaries(workspace, remover);
  // All is decided before anything goes, since removing a file changes the folder around it.
  const removeAll = (paths: Iterable<string>): void => {
    for (const path of paths) {
      // A saved copy would go with the state.
      const stays = !stateStays && (mayBeHandWritten(workspace, path) || ownership.mayBeMovedSource(path));
      if (!stays) saving.remove(path, { recursive: true });
    }
  };
  removeAll(removableOutputs(workspace));
  // A folder that other steps wrote in is only now as its own step left it.
  if (!ownership.hasBuildDirToItself) removeAll(removableOutputs(workspace));
  forgetBuilt(workspace);
  removeEmptyFolders(workspace, remover, [...records.madeFolders].map((folder) => files.names[folder]));
  ownership.forgetAllAbsent();
}

/** Voids the records of all but installed files. In a dry run that lasts only as long as the workspace. */
export function forgetBuilt({ records }: Workspace): void {
  records.forget(records.all().filter((record) => !record.installed).map((record) => record.key));
}

/** Removes built files, and the folders made for them once empty. */
export function clean(workspace: Workspace, remover: Remover, { stateStays = true } = {}): void {
  if (workspace.state.exists()) {
    workspace.records.sync();
    workspace.inRoot(() => removeOutputs(workspace, remover, stateStays));
  }
  workspace.graph.reopen(workspace.topLevelSteps);
}

/** Empties the build directory, but for the state and the installed files. */
function emptyBuildDir(workspace: Workspace, remover: Remover): void {
  const { files, disk, buildDir, installed } = workspace;
  const kept = new Set(Object.keys(installed.read().files).map((path) => absolutePath(path, files.root)));
  const holdingKept = foldersAbove([...kept]);
  const empty = (folder: string): void => {
    for (const { name, isDirectory } of disk.list(folder)) {
      const path = childOf(folder, name), absolute = absolutePath(path, files.root);
      if (kept.has(absolute) || (name === STATE_FOLDER && folder === buildDir)) continue;
      if (isDirectory && holdingKept.has(absolute)) empty(path);
      else remover.remove(path, { recursive: true });
    }
  };
  empty(buildDir);
}

function removeReports(workspace: Workspace, remover: Remover): void {
  const { buildDir } = workspace, ownership = Ownership.of(workspace);
  for (const path of REPORTS.map((name) => childOf(buildDir, name)).filter((path) => ownership.ownsReport(path))) {
    remover.remove(path);
    if (parentOf(path) !== buildDir) remover.removeIfEmpty(parentOf(path));
  }
}

function removeState(workspace: Workspace, remover: Remover, configurations: Iterable<string>): void {
  const { state, stateSuffix, buildDir, disk } = workspace, folder = childOf(buildDir, STATE_FOLDER);
  if (otherProjectsUse(state, stateSuffix)) {
    const paths = [...stateFilesOf(state, stateSuffix), ...configurations].map((name) => childOf(folder, name));
    for (const path of paths) if (disk.kind(path) !== FileKind.Absent) remover.remove(path);
    return stdout.line(`${buildDir} stays, since another project builds there too.`);
  }
  // Windows cannot remove a file that is open.
  if (platform.windows) state.close();
  remover.remove(folder, { recursive: true });
}

/**
 * `clean`, then the state, and the build directory if it is rscons's own. Closes the workspace. `configurations` are the
 * files of the state folder that hold this project's configuration.
 */
export function distclean(workspace: Workspace, remover: Remover, configurations: Iterable<string>): void {
  const { state, buildDir } = workspace;
  clean(workspace, remover, { stateStays: false });
  if (!state.exists()) return workspace.close();
  workspace.inRoot(() => {
    const whole = Ownership.of(workspace).hasBuildDirToItself &&
      workspace.isInBuildDir(childOf(buildDir, STATE_FOLDER));
    if (whole) emptyBuildDir(workspace, remover);
    else removeReports(workspace, remover);
    workspace.closeRecords();
    // A build that started this one still needs its lock and its records.
    if (state.nested) return;
    removeState(workspace, remover, configurations);
    if (whole) remover.removeIfEmpty(buildDir);
  });
  workspace.close();
}
