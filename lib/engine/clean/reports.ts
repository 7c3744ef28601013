import { writing } from "../../system/fs/io.ts";
import { childOf } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import type { Workspace } from "../workspace.ts";
import { Ownership } from "./ownership.ts";

/** Replaces a report of the build directory, unless the file by that name is somebody else's. Tells whether it did. */
export function writeReport(workspace: Workspace, name: string, text: string): boolean {
  const { buildDir, disk, state } = workspace, path = childOf(buildDir, name), ownership = Ownership.of(workspace);
  if (disk.kind(path, false) !== FileKind.Absent) {
    if (!ownership.ownsReport(path)) return false;
    if (disk.readText(path) === text) return true;
  }
  const draft = childOf(state.path, state.temporaryName());
  writing(path, () => Deno.writeTextFileSync(draft, text));
  ownership.noteBegun(path, true);
  writing(path, () => Deno.renameSync(draft, path));
  ownership.noteReport(path);
  return true;
}
