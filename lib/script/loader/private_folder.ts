// What lies in the cache is run, so nobody else may be able to write there, or to swap a folder above it.
import { childOf, isAbsolutePath, nameOf, parentOf } from "../../system/fs/paths.ts";
import { FileKind, statOf } from "../../system/fs/stat.ts";
import { platform } from "../../system/platform.ts";

const WRITABLE_BY_OTHERS = 0o022, STICKY = 0o1000;

function isBeyondOthers(folder: string): boolean {
  if (platform.windows) return true;
  for (let path = folder;; path = parentOf(path)) {
    const stat = statOf(path);
    if (stat?.kind !== FileKind.Folder || ![0, Deno.uid()].includes(stat.owner)) return false;
    if (stat.mode & WRITABLE_BY_OTHERS && !(stat.mode & STICKY)) return false;
    if (path === "/") return true;
  }
}

function realPath(path: string): string {
  return platform.slashed(Deno.realPathSync(path));
}

/** The folder `base/...names`, made if need be, provided that `base` exists and the folder is this user's alone. */
function claim(base: string | undefined, ...names: string[]): string | undefined {
  if (!base || !isAbsolutePath(platform.slashed(base))) return undefined;
  try {
    const wanted = childOf(base, names.join("/"));
    let folder: string;
    try {
      folder = realPath(wanted);
    } catch {
      // Under sudo, HOME may be another user's: leave nothing there.
      if (!isBeyondOthers(realPath(base))) return undefined;
      Deno.mkdirSync(wanted, { recursive: true, mode: 0o700 });
      folder = realPath(wanted);
    }
    // In a shared folder, a link may be anyone's.
    const stat = statOf(wanted, false);
    if (stat?.kind !== FileKind.Folder) return undefined;
    const own = platform.windows || (stat.owner === Deno.uid() && !(stat.mode & WRITABLE_BY_OTHERS));
    return own && isBeyondOthers(parentOf(folder)) ? folder : undefined;
  } catch {
    return undefined;
  }
}

/** A folder for this process alone. */
function throwawayFolder(): string | undefined {
  try {
    const folder = realPath(Deno.makeTempDirSync({ prefix: "rscons-" }));
    addEventListener("unload", () => {
      try {
        Deno.removeSync(folder, { recursive: true });
      } catch { /* Somebody has tidied up already. */ }
    });
    return folder;
  } catch {
    return undefined;
  }
}

/** The places for the cache, best first. Each is looked at only when those before it have failed. */
export function* privateFolders(): Generator<string | undefined> {
  const variable = (name: string): string | undefined => Deno.env.get(name);
  const cacheHome = variable("XDG_CACHE_HOME");
  if (cacheHome) {
    const path = platform.slashed(cacheHome);
    yield claim(path, "rscons") ?? claim(parentOf(path), nameOf(path), "rscons");
  }
  if (platform.windows) yield claim(variable("LOCALAPPDATA"), "rscons");
  else {
    yield claim(variable("HOME"), ".cache", "rscons");
    yield claim(variable("TMPDIR"), `rscons-${Deno.uid()}`);
    yield claim("/tmp", `rscons-${Deno.uid()}`);
  }
  yield throwawayFolder();
}
