// Projects that share a build directory each have their own files in the state folder, told apart by a suffix.
import { listFolder } from "../../system/fs/io.ts";
import type { StateFolder } from "./state_folder.ts";

const OF_ONE_PROJECT = /^(?:steps|installed|made|temporary)(-[0-9a-f]+)?(?:\.json|\.log)?$/;

function namesBySuffix(state: StateFolder, isWanted: (suffix: string) => boolean): string[] {
  return listFolder(state.path).map(({ name }) => name).filter((name) => {
    const match = OF_ONE_PROJECT.exec(name);
    return match !== null && isWanted(match[1] ?? "");
  });
}

export function stateFilesOf(state: StateFolder, suffix: string): string[] {
  return namesBySuffix(state, (each) => each === suffix);
}

export function otherProjectsUse(state: StateFolder, suffix: string): boolean {
  return namesBySuffix(state, (each) => each !== suffix).length > 0;
}
