import { absolutePath, isBelow, projectPath } from "../../system/fs/paths.ts";
import { platform } from "../../system/platform.ts";
import type { Step } from "../types.ts";

/** The folder under which a step's installed files are staged; empty if there is none. */
export function destdirOf(step: Step): string {
  return step.expand("${DESTDIR}") || (Deno.env.get("DESTDIR") ?? "");
}

/** Where a path lies in the staging folder `destdir`. */
export function staged(path: string, destdir: string, root: string): string {
  const absolute = absolutePath(path, root);
  return destdir ? `${destdir}/${absolute.slice(platform.rootOf(absolute).length)}` : path;
}

/** The absolute path that a staged file will have in the end. */
export function unstaged(path: string, destdir: string, root: string): string {
  const absolute = absolutePath(path, root), stage = absolutePath(projectPath(destdir || "/", root), root);
  return stage !== "/" && isBelow(absolute, stage) ? absolute.slice(stage.length) : absolute;
}
