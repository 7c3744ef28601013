import type { SourceLine } from "../../system/call_site.ts";
import { RsconsError } from "../../system/errors.ts";
import { projectPath, workingFolder } from "../../system/fs/paths.ts";

export const isRemote = (url: string): boolean => /^https?:/.test(url);

/** A path as the user would write it. */
export function shown(file: string): string {
  return isRemote(file) ? file : projectPath(file, workingFolder());
}

/** An error in a script that was found before that part of it ran, so that no stack leads there. */
export function failureAt(place: SourceLine | undefined, message: string): RsconsError {
  const error = new RsconsError(message);
  if (place) error.location = `${shown(place.file)}:${place.line}`;
  return error;
}
