// A step writes the target that the script gives it. These keep that from costing the user a file.
import { RsconsError } from "../../system/errors.ts";
import { bytesAt, removeQuietly, writing } from "../../system/fs/io.ts";
import { childOf, nameOf } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { warn } from "../../system/output.ts";
import { type FileId, STATE_FOLDER } from "../files/files.ts";
import type { Step } from "../graph/step.ts";
import { Section } from "../store/step_record.ts";
import type { Workspace } from "../workspace.ts";
import { isInBuildDirItself } from "./made_file.ts";
import { Ownership } from "./ownership.ts";
import type { Remover } from "./remover.ts";

/** To be told how a step has ended that was to write over a file of the user's. */
export interface Guard {
  ended(failed: boolean): void;
}

function savedName({ files }: Workspace, file: FileId): string {
  return `overwritten/${files.hex(file).slice(0, 8)}-${nameOf(files.label(file))}`;
}

/** Copies a file into the state folder. Gives the sentence that tells where. */
function save(workspace: Workspace, file: FileId): string {
  const { files, disk, state, buildDir } = workspace, name = savedName(workspace, file), copy = `${state.path}/${name}`;
  disk.makeFolders(`${state.path}/overwritten`);
  // An earlier copy of the same content may be read-only.
  removeQuietly(copy);
  writing(name, () => Deno.copyFileSync(files.label(file), copy));
  return `The old file is ${childOf(buildDir, STATE_FOLDER)}/${name}.`;
}

function warnOverwritten(path: string, where: string): void {
  warn(`${path} was not as rscons wrote it, and is overwritten. ${where}`);
}

/** Saves what somebody else wrote at a step's target, and says where. */
export function saveTarget(workspace: Workspace, { target, label }: Step): void {
  warnOverwritten(label, save(workspace, target));
}

/** Whether a file that passes for an output may yet be one of the user's that a command has updated. */
export function mayBeHandWritten(workspace: Workspace, path: string): boolean {
  return Ownership.of(workspace).isUnproven(path) && workspace.disk.kind(path, false) === FileKind.File &&
    !isCompiled(path);
}

/** A remover that first saves each such file, and before it goes for good, each copy that may be its source. */
export function savingRemover(workspace: Workspace, remover: Remover): Remover {
  const { options: { dryRun }, files, disk } = workspace;
  const saveFirst = (path: string, doubt: string): void =>
    warn(`${path} is removed as an output, but ${doubt}. ${save(workspace, files.id(path))}`);
  const saveIfUnproven = (path: string): void => {
    if (dryRun || !mayBeHandWritten(workspace, path)) return;
    saveFirst(path, "an older rscons did not record whether it made the file");
  };
  return {
    ...remover,
    remove(path, options) {
      saveIfUnproven(path);
      if (!dryRun && Ownership.of(workspace).mayBeMovedSource(path) && disk.kind(path, false) === FileKind.File) {
        saveFirst(path, "in this copy of the project it cannot be told from a file that was moved there");
      }
      return remover.remove(path, options);
    },
    tryRemove(path, options) {
      saveIfUnproven(path);
      return remover.tryRemove(path, options);
    },
  };
}

/** Whether an output is a file outside the build directory, with other content than the step last left there. */
function holdsOtherContent(workspace: Workspace, { key, traits }: Step, target: FileId): boolean {
  const { files, disk, records } = workspace, label = files.label(target);
  if (traits.installs || !files.isPath(target) || isInBuildDirItself(workspace, label)) return false;
  if (disk.kind(label, false) !== FileKind.File) return false;
  files.refresh(target);
  const written = records.of(key)?.versions(Section.Outputs).find(({ file }) => file === target);
  return !written || !files.isCurrent(written);
}

/** Before a draft replaces the target. */
export function saveIfDifferent(workspace: Workspace, step: Step, draft: string): void {
  const { disk } = workspace;
  if (!holdsOtherContent(workspace, step, step.target)) return;
  const [old, fresh] = [step.label, draft].map((path) =>
    disk.kind(path, false) === FileKind.File && disk.hash(path, 0)
  );
  if (!old || !fresh || old.high !== fresh.high || old.low !== fresh.low) saveTarget(workspace, step);
}

/** Before a command writes an output that is not rscons's. The copy is kept only if the command changes the file. */
export function guardOutput(workspace: Workspace, step: Step, output: FileId): Guard | undefined {
  if (!holdsOtherContent(workspace, step, output)) return undefined;
  const { files, disk, state } = workspace, before = files.hex(output);
  const copy = `${state.path}/${savedName(workspace, output)}`, isCopyNew = disk.kind(copy) === FileKind.Absent;
  const where = save(workspace, output);
  return {
    ended() {
      files.refresh(output);
      if (files.hex(output) !== before) warnOverwritten(files.label(output), where);
      else if (isCopyNew) removeQuietly(copy);
    },
  };
}

/** The first bytes of a file, a character for each. */
function startOf(path: string): string {
  return String.fromCharCode(...bytesAt(path, 0, 512));
}

/** A binary has a zero among its first bytes, and an archive a mark. */
function isText(path: string): boolean {
  const start = startOf(path);
  return start !== "" && !start.includes("\0") && !start.startsWith("!<");
}

/** How ELF, Mach-O and Windows binaries begin, and archives. */
const COMPILED_MARKS = ["\x7fELF", "\xcf\xfa\xed\xfe", "MZ\x90\0", "!<arch>", "!<thin>"];

function isCompiled(path: string): boolean {
  const start = writing(path, () => startOf(path));
  return COMPILED_MARKS.some((mark) => start.startsWith(mark));
}

/**
 * Before a tool that makes binaries replaces a target that is not rscons's. Text is saved, since the target is then
 * likely a mistake. Such a tool removes its target even if it fails, so the result puts the file back after a failure.
 */
export function guardTarget(workspace: Workspace, step: Step): Guard | undefined {
  const { state, disk } = workspace, { label } = step, secondName = childOf(state.path, state.temporaryName());
  try {
    if (holdsOtherContent(workspace, step, step.target) && isText(label)) saveTarget(workspace, step);
    Deno.linkSync(label, secondName);
  } catch (error) {
    // The file cannot be read, or lies on another file system.
    if (error instanceof RsconsError) throw error;
    return undefined;
  }
  return {
    ended(failed) {
      if (failed && disk.kind(label, false) === FileKind.Absent) {
        writing(label, () => Deno.renameSync(secondName, label));
      } else removeQuietly(secondName);
    },
  };
}
