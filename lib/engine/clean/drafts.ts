// A step that writes a file itself writes a draft and renames it, so that no half-written file is ever seen.
import { removeQuietly, writing } from "../../system/fs/io.ts";
import { childOf, nameOf, parentOf } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { warn } from "../../system/output.ts";
import { STATE_FOLDER } from "../files/files.ts";
import type { Step } from "../graph/step.ts";
import { Section } from "../store/step_record.ts";
import type { Workspace } from "../workspace.ts";
import { Ownership } from "./ownership.ts";
import { temporaryFilesOf } from "./temporaries.ts";

/**
 * Replaces a step's target with what `write` makes at the path that it is given. For a target in the build directory
 * that path is in the state folder, which no step reads. Elsewhere a file must be created in its own folder, to get the
 * group, the access list and the security label that files there get.
 */
export async function replaceTarget(
  workspace: Workspace,
  step: Step,
  write: (draft: string) => void | Promise<void>,
): Promise<void> {
  const { state } = workspace, name = state.temporaryName(), target = step.label;
  const writeBeside = (): void | Promise<void> => {
    const draft = childOf(parentOf(target), `.rscons-${name}`);
    temporaryFilesOf(workspace).add(draft);
    return replaceThrough(draft);
  };
  const replaceThrough = async (draft: string): Promise<void> => {
    try {
      await write(draft);
      saveOverwritten(workspace, step, draft);
      Deno.renameSync(draft, target);
    } catch (error) {
      removeQuietly(draft);
      throw error;
    }
  };
  try {
    await (workspace.isInBuildDir(target) ? replaceThrough(childOf(state.path, name)) : writeBeside());
  } catch (error) {
    // The target's folder is a link or a mount that leads to another file system.
    if ((error as { code?: string }).code !== "EXDEV") throw error;
    await writeBeside();
  }
  Ownership.of(workspace).noteReplacedWhole(target);
}

/** Saves what somebody else wrote at a step's target before the step overwrites it, unless the draft is the same. */
function saveOverwritten(workspace: Workspace, step: Step, draft: string): void {
  const { files, disk, records, state, buildDir } = workspace, { target, label } = step;
  if (step.traits.installs || workspace.isInBuildDir(label) || disk.kind(label, false) !== FileKind.File) return;
  files.refresh(target);
  const written = records.of(step.key)?.versions(Section.Outputs).find(({ file }) => file === target);
  if (written && files.isCurrent(written)) return;
  const [old, fresh] = [label, draft].map((path) => disk.kind(path, false) === FileKind.File && disk.hash(path, 0));
  if (old && fresh && old.high === fresh.high && old.low === fresh.low) return;
  const name = `overwritten/${files.hex(target).slice(0, 8)}-${nameOf(label)}`;
  disk.makeFolders(`${state.path}/overwritten`);
  writing(name, () => Deno.copyFileSync(label, `${state.path}/${name}`));
  warn(
    `${label} was not as rscons wrote it, and is overwritten. The old file is ${
      childOf(buildDir, STATE_FOLDER)
    }/${name}.`,
  );
}
