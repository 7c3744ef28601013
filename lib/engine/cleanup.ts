// clean, distclean and uninstall. They remove only what rscons wrote.
import { listFolder, removeQuietly } from "../system/disk.ts";
import { reasonOf, RsconsError } from "../system/errors.ts";
import { stdout, warn } from "../system/output.ts";
import { absolutePath, childOf, isBelow, projectPath } from "../system/paths.ts";
import { ABSENT, FOLDER, LINK, probe } from "../system/stat.ts";
import { type FileId, LINK_ITSELF } from "./files.ts";
import * as L from "./layout.ts";
import { STATE_FOLDER } from "./state_folder.ts";
import type { Workspace } from "./workspace.ts";

/** What rscons writes in the build directory besides the outputs of steps. */
const REPORTS = ["compile_commands.json", "timings.html", "trace.json", "_configure/config.log", "_configure"];

function remove(workspace: Workspace, path: string, recursive = false): void {
  if (workspace.options.dryRun) return stdout.line(`Would remove ${projectPath(path, workspace.files.root)}`);
  try {
    Deno.removeSync(path, { recursive });
  } catch (error) {
    if (probe(path, false) !== ABSENT) throw new RsconsError(`Cannot remove ${path}: ${reasonOf(error)}.`);
  }
}

/** Removes those that are empty, the innermost first, and returns those that are left. */
function removeEmptyFolders(folders: readonly string[], onRemove?: (path: string) => void): string[] {
  return folders.toSorted((a, b) => b.length - a.length).filter((folder) => {
    if (probe(folder, false) !== FOLDER) return false;
    if (!removeQuietly(folder)) return true;
    onRemove?.(folder);
    return false;
  });
}

/** The files that the script's steps read and that none of them makes. */
function presentSources({ graph, records, files }: Workspace, isBuilt: (path: string) => boolean): Set<FileId> {
  const sources = new Set<FileId>();
  for (const step of graph.steps) {
    const record = records.of(step.key);
    const headers = record ? records.filesIn(record, L.FOUND).filter((file) => !isBuilt(files.names[file])) : [];
    for (const file of [step.sources, step.depends, headers].flat()) if (!graph.makerOf(file)) sources.add(file);
  }
  for (const step of graph.steps) for (const file of step.owner.lateOutputs()) sources.delete(file);
  return sources;
}

function removeOutputs(workspace: Workspace): void {
  const { records, files } = workspace;
  const sources = presentSources(workspace, (path) => workspace.isInBuildDir(path));
  const { spellings } = workspace.graph;
  files.distrustAll();
  for (const file of sources) {
    const target = spellings.behindLink(file);
    if (target !== undefined && !workspace.graph.producerOf(target)) sources.add(target);
  }
  const kept = [...sources].map((file) => files.names[file]).concat(Object.keys(workspace.installed.read().files));
  const keptPaths = new Set(kept.map((path) => spellings.realPath(path)));
  const cleaned = records.all().filter((record) => !(records.flags(record) & L.INSTALLED));
  // All is judged before anything goes, since removing a file changes the folder around it.
  const doomed = cleaned.filter((record) => !(records.flags(record) & L.NOT_OURS)).flatMap((record) =>
    Array.from(records.section(record, L.OUTPUTS)).flatMap((version) => {
      const file = records.fileOfVersion(version), path = files.label(file), kind = probe(path, false);
      if (kind === ABSENT || keptPaths.has(spellings.realPath(path))) return [];
      if (kind === FOLDER && (!records.madeFolders.has(file) || kept.some((each) => isBelow(each, path)))) return [];
      return workspace.isInBuildDir(path) || records.isCurrent(version) ? [path] : [];
    })
  );
  for (const path of new Set(doomed)) remove(workspace, path, true);
  if (workspace.options.dryRun) return;
  for (const record of cleaned) {
    // A step that was killed may have left its depfile.
    const step = records.flags(record) & L.UNFINISHED ? workspace.graph.producerOf(records.keyOf(record)) : undefined;
    if (step?.compiles) removeQuietly(step.owner.depfile());
  }
  records.forget(cleaned.map((record) => records.keyOf(record)));
  removeEmptyFolders([...records.madeFolders].map((folder) => files.names[folder]));
}

/** Removes built files, and the folders made for them once empty. */
export function clean(workspace: Workspace): void {
  if (workspace.state.exists()) {
    workspace.records.sync();
    workspace.inRoot(() => removeOutputs(workspace));
  }
  workspace.graph.reopen(workspace.topLevelSteps);
}

/** Empties a folder, but for the paths to keep. Tells whether it is empty now. */
function removeAllBut(workspace: Workspace, folder: string, keep: readonly string[]): boolean {
  let empty = true;
  for (const { name, isDirectory } of listFolder(folder)) {
    const path = childOf(folder, name);
    const holdsKept = isDirectory && keep.some((each) => isBelow(each, path));
    if (name === STATE_FOLDER && folder === workspace.state.buildDir) continue;
    if (keep.includes(path) || (holdsKept && !removeAllBut(workspace, path, keep))) empty = false;
    else remove(workspace, path, true);
  }
  return empty;
}

/** `clean`, then the state, and the build directory if it is rscons's own. Closes the workspace. */
export function distclean(workspace: Workspace): void {
  const { state, files } = workspace;
  clean(workspace);
  if (state.exists()) {
    const owned = state.ownsBuildDir && workspace.isInBuildDir(childOf(workspace.buildDir, STATE_FOLDER));
    const installed = Object.keys(workspace.installed.read().files).map((path) => absolutePath(path, files.root));
    if (owned) removeAllBut(workspace, state.buildDir, installed);
    else {for (const name of REPORTS) {
        if (probe(childOf(state.buildDir, name))) remove(workspace, childOf(state.buildDir, name));
      }}
    workspace.closeRecords();
    // A build that started this one still needs its lock and its records.
    if (!state.nested) {
      // Windows cannot remove a file that is open.
      if (Deno.build.os === "windows") state.close();
      remove(workspace, state.path, true);
      if (owned && !workspace.options.dryRun) removeEmptyFolders([state.buildDir]);
    }
  }
  workspace.close();
}

/** Removes installed files, and the folders made for them once empty. Returns false if none are on record. */
export function uninstall(workspace: Workspace, onRemove: (path: string) => void): boolean {
  const { state, installed, files, options } = workspace;
  if (!state.exists()) return false;
  state.open();
  const list = installed.read();
  if (Object.keys(list.files).length + list.folders.length === 0) return false;
  workspace.inRoot(() => {
    files.distrustAll();
    try {
      for (const [path, hash] of Object.entries(list.files)) {
        const kind = probe(path, false);
        if (kind !== ABSENT && files.hex(files.id(kind === LINK ? LINK_ITSELF + path : path)) !== hash) {
          warn(`${path} was changed after it was installed, and is kept.`);
        } else if (kind !== ABSENT) {
          if (!options.dryRun) onRemove(path);
          remove(workspace, path);
        }
        delete list.files[path];
      }
      if (!options.dryRun) removeEmptyFolders(list.folders, onRemove);
      list.folders = [];
    } finally {
      installed.write(list);
    }
  });
  return true;
}
