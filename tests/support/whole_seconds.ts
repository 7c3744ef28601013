// With the portable stat, a file or folder whose time is a whole second may have changed at any moment of that second,
// so a compile that begins within it runs again. By chance, a few of every thousand writes get such a time.
import { sleepSync } from "../../lib/system/sleep.ts";
import { CLOCK_SLACK_MS } from "../../lib/system/fs/stat.ts";
import { join } from "../../lib/system/std/path.ts";

function timesUnder(path: string): number[] {
  try {
    const { mtime, isDirectory } = Deno.lstatSync(path), entries = isDirectory ? [...Deno.readDirSync(path)] : [];
    return [Number(mtime), ...entries.flatMap(({ name }) => timesUnder(join(path, name)))];
  } catch (error) {
    // A build may be running.
    if (error instanceof Deno.errors.NotFound) return [];
    throw error;
  }
}

/** Waits until no second is still running that is the exact time of anything under the folder. */
export function outwaitWholeSeconds(folder: string): void {
  const now = Date.now(), seconds = timesUnder(folder).filter((time) => time % 1000 === 0 && time <= now);
  const left = Math.max(0, ...seconds) + 1000 + CLOCK_SLACK_MS - Date.now();
  if (left > 0) sleepSync(left);
}
