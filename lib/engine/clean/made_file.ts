// The facts that the rule in ownership.ts compares.
import { fingerprint, hex } from "../../system/fs/hash.ts";
import { childOf, isBelow, parentOf } from "../../system/fs/paths.ts";
import { FileKind, stampOf } from "../../system/fs/stat.ts";
import { LINK_ITSELF, STATE_FOLDER } from "../files/files.ts";
import type { Step } from "../graph/step.ts";
import type { MadeFile } from "../store/made_files.ts";
import { Section } from "../store/step_record.ts";
import type { Workspace } from "../workspace.ts";

/** What rscons writes in the build directory besides the outputs of steps. */
export const REPORTS = ["compile_commands.json", "timings.html", "trace.json", "_configure/config.log"];

/** Whether a path is in the build directory, and no link there leads it out again. */
export function isInBuildDirItself(workspace: Workspace, path: string): boolean {
  const { graph: { aliases }, buildDir } = workspace;
  return workspace.isInBuildDir(path) &&
    isBelow(aliases.realPath(path), parentOf(aliases.realPath(childOf(buildDir, STATE_FOLDER))));
}

/** What is at a path now. A folder is described with all that is in it, and no link is followed. */
export function describeFile(workspace: Workspace, path: string, knownContent?: string): MadeFile {
  const { disk, files } = workspace, stat = disk.stat(path, false), identity = disk.identity?.(path) ?? "";
  if (!stat) return { path };
  if (stat.kind === FileKind.Folder) {
    const inner = disk.list(path).map(({ name }) => describeFile(workspace, childOf(path, name)));
    return {
      path,
      identity: fingerprint(`${identity} ${inner.map((each) => each.identity)}`),
      content: fingerprint(inner.map((each) => `${each.path}\0${each.content}`).join("\0")),
    };
  }
  const file = files.id(stat.kind === FileKind.Link ? LINK_ITSELF + path : path);
  if (knownContent === undefined) files.refresh(file);
  return { path, identity, content: knownContent ?? files.hex(file), modified: Math.floor(stat.modifiedAt) };
}

/** The outputs that other steps have inside a step's output folder. */
export function otherOutputsIn({ graph, files }: Workspace, step: Step, folder: string): Set<string> {
  const others = graph.stepsWritingBelow(folder).filter((other) => other !== step);
  const paths = others.flatMap(({ outputs }) => outputs.map((file) => files.names[file]));
  return new Set(paths.filter((path) => isBelow(path, folder)));
}

/** The files and links below a folder, but for those at or below the paths in `except`. */
export function filesBelow(workspace: Workspace, folder: string, except?: ReadonlySet<string>): string[] {
  return workspace.disk.list(folder).flatMap(({ name, isDirectory }) => {
    const path = childOf(folder, name);
    return except?.has(path) ? [] : isDirectory ? filesBelow(workspace, path, except) : [path];
  });
}

/** Stands for the names and contents of those files. */
export function describePart(workspace: Workspace, folder: string, except?: ReadonlySet<string>): string {
  const describe = (path: string): string => `${path.slice(folder.length)}\0${describeFile(workspace, path).content}`;
  return fingerprint(filesBelow(workspace, folder, except).map(describe).join("\0"));
}

/** The hash that a record keeps of a folder leaves `.git` out. */
export function holdsRepository(workspace: Workspace, folder: string): boolean {
  return workspace.disk.list(folder).some(({ name, isDirectory }) =>
    name === ".git" || (isDirectory && holdsRepository(workspace, childOf(folder, name)))
  );
}

function outputsOnRecord(workspace: Workspace): MadeFile[] {
  const { records, files, disk } = workspace, entries: MadeFile[] = [];
  for (const record of records.all().filter(({ installed }) => !installed)) {
    for (const version of record.versions(Section.Outputs)) {
      const { file, high, low } = version, path = files.label(file), inBuildDir = isInBuildDirItself(workspace, path);
      if (!inBuildDir && record.hasForeignOutput) continue;
      if (disk.kind(path, false) !== FileKind.Folder) {
        const source = record.versions(Section.Sources).find((each) => each.high === high && each.low === low);
        const copyOf = source && !records.of(source.file) ? files.names[source.file] : undefined;
        if (inBuildDir && workspace.state.ownsBuildDir && copyOf === undefined) continue;
        const isUnproven = (!inBuildDir && copyOf === undefined) || undefined;
        entries.push({ path, identity: "unknown", content: hex(high, low), copyOf, isUnproven });
      } else if (records.madeFolders.has(file)) {
        if (inBuildDir) entries.push({ path, identity: "unknown", isOutput: true });
        else if (files.isCurrent(version) && !holdsRepository(workspace, path)) {
          entries.push(describeFile(workspace, path));
        }
      }
    }
  }
  return entries;
}

function reportsWritten({ state, buildDir, records }: Workspace): string[] {
  if (records.all().length === 0 && !state.ownsBuildDir) return [];
  const [commands] = REPORTS.map((name) => childOf(buildDir, name));
  if (state.ownsBuildDir) return REPORTS.map((name) => childOf(buildDir, name));
  try {
    const written = state.readJson<{ stamp: string }>("compile_commands.state.json");
    return written?.stamp === stampOf(commands) ? [commands] : [];
  } catch {
    return [];
  }
}

/** All that state without a list of made files can tell: contents, and no identities. */
export function entriesOfFormatOne(workspace: Workspace): MadeFile[] {
  const { records, files } = workspace, installed = workspace.installed.read();
  const folders = [...records.madeFolders].map((folder) => files.names[folder]).concat(installed.folders);
  return [
    ...[...folders, ...reportsWritten(workspace)].map((path) => ({ path, identity: "unknown" })),
    ...outputsOnRecord(workspace),
    ...Object.entries(installed.files).map(([path, content]) => ({ path, identity: "unknown", content })),
  ];
}
