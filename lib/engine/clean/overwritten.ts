// A step writes the target that the script gives it. These keep that from costing the user a file.
import { RsconsError } from "../../system/errors.ts";
import { removeQuietly, writing } from "../../system/fs/io.ts";
import { childOf, nameOf } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { warn } from "../../system/output.ts";
import { STATE_FOLDER } from "../files/files.ts";
import type { Step } from "../graph/step.ts";
import { Section } from "../store/step_record.ts";
import type { Workspace } from "../workspace.ts";
import { isInBuildDirItself } from "./made_file.ts";

/** Saves what somebody else wrote at a step's target, and says where. */
export function saveTarget(workspace: Workspace, { target, label }: Step): void {
  const { files, disk, state, buildDir } = workspace;
  const name = `overwritten/${files.hex(target).slice(0, 8)}-${nameOf(label)}`;
  disk.makeFolders(`${state.path}/overwritten`);
  writing(name, () => Deno.copyFileSync(label, `${state.path}/${name}`));
  warn(
    `${label} was not as rscons wrote it, and is overwritten. The old file is ${
      childOf(buildDir, STATE_FOLDER)
    }/${name}.`,
  );
}

/** Whether the target is a file outside the build directory, with other content than the step last left there. */
function holdsOtherContent(workspace: Workspace, { key, target, label, traits }: Step): boolean {
  const { files, disk, records } = workspace;
  if (traits.installs || !files.isPath(target) || isInBuildDirItself(workspace, label)) return false;
  if (disk.kind(label, false) !== FileKind.File) return false;
  files.refresh(target);
  const written = records.of(key)?.versions(Section.Outputs).find(({ file }) => file === target);
  return !written || !files.isCurrent(written);
}

/** Before a draft replaces the target. */
export function saveIfDifferent(workspace: Workspace, step: Step, draft: string): void {
  const { disk } = workspace;
  if (!holdsOtherContent(workspace, step)) return;
  const [old, fresh] = [step.label, draft].map((path) =>
    disk.kind(path, false) === FileKind.File && disk.hash(path, 0)
  );
  if (!old || !fresh || old.high !== fresh.high || old.low !== fresh.low) saveTarget(workspace, step);
}

/** A binary has a zero among its first bytes, and an archive a mark. */
function isText(path: string): boolean {
  const start = new Uint8Array(512), file = Deno.openSync(path);
  try {
    const read = start.subarray(0, file.readSync(start) ?? 0);
    return read.length > 0 && !read.includes(0) && !new TextDecoder().decode(read).startsWith("!<");
  } finally {
    file.close();
  }
}

/**
 * Before a tool that makes binaries replaces a target that is not rscons's. Text is saved, since the target is then
 * likely a mistake. Such a tool removes its target even if it fails, so the result puts the file back after a failure.
 */
export function guardTarget(workspace: Workspace, step: Step): { ended(failed: boolean): void } | undefined {
  const { state, disk } = workspace, { label } = step, secondName = childOf(state.path, state.temporaryName());
  try {
    if (holdsOtherContent(workspace, step) && isText(label)) saveTarget(workspace, step);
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
