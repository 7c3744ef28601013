import { reasonOf, RsconsError } from "../../system/errors.ts";
import { sleep } from "../../system/sleep.ts";

/** A save is several events, and a checkout is many. They are over after this pause, or count as over at the limit. */
const QUIET_MS = 8, BURST_LIMIT_MS = 250;

/** Tells a folder from one that has since taken its place. Without a birth time nothing can, and it is never equal. */
function identityOf(folder: string): string {
  const { ino, birthtime } = Deno.statSync(folder);
  return `${folder}\0${ino}\0${birthtime?.getTime() || Math.random()}`;
}

/** Tells when something has happened in some folders. Files are not watched themselves: a save may replace them. */
export class FolderEvents {
  #watcher?: Deno.FsWatcher;
  #listening?: Promise<void>;
  #watched = "";
  #count = 0;
  #wake?: () => void;

  /** From now on these are the folders. Throws `NotFound` if one is gone. */
  async listenTo(folders: string[]): Promise<void> {
    try {
      // The runtime keeps a little of every watcher, so one is replaced only if it has to be.
      const wanted = folders.map(identityOf).sort().join("\0");
      if (wanted === this.#watched) return;
      await this.close();
      this.#count = 0;
      this.#listening = this.#listen(this.#watcher = Deno.watchFs(folders, { recursive: false }));
      this.#watched = wanted;
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) throw error;
      throw new RsconsError(
        `Cannot watch ${folders.length} folders: ${reasonOf(error)}.\n` +
          "If that is a limit of Linux, raise fs.inotify.max_user_watches or max_user_instances with sysctl.",
      );
    }
  }

  /** Waits until there have been events since the last call, and they have died down. */
  async next(): Promise<void> {
    if (this.#count === 0) await new Promise<void>((resolve) => this.#wake = resolve);
    for (const limit = Date.now() + BURST_LIMIT_MS; this.#count > 0 && Date.now() < limit;) {
      this.#count = 0;
      await sleep(QUIET_MS);
    }
  }

  /** Until the old watcher has ended, the runtime would not watch a new folder that has an old one's path. */
  async close(): Promise<void> {
    try {
      this.#watcher?.close();
    } catch {
      // An error in listening has closed it already.
    }
    await this.#listening;
    this.#watcher = undefined;
    this.#watched = "";
  }

  async #listen(watcher: Deno.FsWatcher): Promise<void> {
    try {
      for await (const { kind } of watcher) if (kind !== "access") this.#happened();
    } catch {
      // Events may have been lost, which is itself a reason to look.
      this.#watched = "";
      this.#happened();
    }
  }

  #happened(): void {
    this.#count++;
    this.#wake?.();
  }
}
