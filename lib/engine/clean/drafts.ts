// A step that writes a file itself writes a draft and renames it, so that no half-written file is ever seen.
import { removeQuietly } from "../../system/fs/io.ts";
import { childOf, parentOf } from "../../system/fs/paths.ts";
import type { Step } from "../graph/step.ts";
import type { Workspace } from "../workspace.ts";
import { saveIfDifferent } from "./overwritten.ts";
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
      saveIfDifferent(workspace, step, draft);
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
