import { reasonOf, RsconsError } from "../../system/errors.ts";
import { sleep } from "../../system/output.ts";

/** A save is several events, and a checkout is many. They are over after this pause, or count as over at the limit. */
const QUIET_MS = 8, BURST_LIMIT_MS = 250;

/** Tells when something has happened in some folders. Files are not watched themselves: a save may replace them. */
export class FolderEvents {
  readonly #watcher: Deno.FsWatcher;
  #count = 0;
  #wake?: () => void;

  /** Throws `NotFound` if a folder is gone. */
  constructor(folders: string[]) {
    try {
      this.#watcher = Deno.watchFs(folders, { recursive: false });
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) throw error;
      throw new RsconsError(
        `Cannot watch ${folders.length} folders: ${reasonOf(error)}.\n` +
          "On Linux, raise fs.inotify.max_user_watches or fs.inotify.max_user_instances with sysctl.",
      );
    }
    // An error means that events were lost, which is itself a reason to look.
    this.#listen().catch(() => this.#happened());
  }

  /** Waits until there have been events since the last call, and they have died down. */
  async next(): Promise<void> {
    if (this.#count === 0) await new Promise<void>((resolve) => this.#wake = resolve);
    for (const limit = Date.now() + BURST_LIMIT_MS; this.#count > 0 && Date.now() < limit;) {
      this.#count = 0;
      await sleep(QUIET_MS);
    }
  }

  close(): void {
    try {
      this.#watcher.close();
    } catch {
      // An error in listening has closed it already.
    }
  }

  async #listen(): Promise<void> {
    for await (const { kind } of this.#watcher) if (kind !== "access") this.#happened();
  }

  #happened(): void {
    this.#count++;
    this.#wake?.();
  }
}
