import { RsconsError } from "./errors.ts";

/** The first with `FsFile.tryLock`. */
const OLDEST_MAJOR = 2, OLDEST_MINOR = 7;

/** An older Deno would fail in the middle of the script, which would get the blame. */
export function refuseOldDeno(version: string = Deno.version.deno): void {
  const [major, minor] = version.split(".").map(Number);
  if (major > OLDEST_MAJOR || (major === OLDEST_MAJOR && minor >= OLDEST_MINOR)) return;
  throw new RsconsError(
    `This is Deno ${version}, and rscons needs Deno ${OLDEST_MAJOR}.${OLDEST_MINOR} or later. Run \`deno upgrade\`.`,
  );
}
