import { ensureDirSync as stdEnsureDirSync } from "npm:deno-std@1.3.1/fs/ensure_dir.js";
import { walkSync as stdWalkSync } from "npm:deno-std@1.3.1/fs/walk.js";

export const ensureDirSync: (path: string) => void = stdEnsureDirSync;

export const walkSync = stdWalkSync as (
  root: string,
  options?: { includeDirs?: boolean; includeSymlinks?: boolean },
) => Iterable<Deno.DirEntry & { path: string }>;
