// The only code of the bundle that runs at every start. Deno takes longer to load the rest of rscons than a run with
// nothing to do takes, so the rest is packed. It runs from a copy in the user's cache, for which Deno keeps compiled code.
import { exitIfIdle } from "../../lib/cli/skipping/skip.ts";
import { privateFolders } from "../../lib/script/loader/private_folder.ts";
import { orNull } from "../../lib/system/errors.ts";
import { writeAtomically } from "../../lib/system/fs/io.ts";
import { assumePermission, libc } from "../../lib/system/fs/libc.ts";
import { stampOf, statOf } from "../../lib/system/fs/stat.ts";
import { stderr } from "../../lib/system/output.ts";
import { fileUrlOf } from "../../lib/system/std/path.ts";
import { BUNDLE_KEY, type Contents, unpack } from "./contents.ts";

/** The cache drops files that have not been written for long. */
const RENEW_AFTER_MS = 7 * 86_400_000;

const isOld = (path: string): boolean => Date.now() - (statOf(path)?.modifiedAt ?? -Infinity) > RENEW_AFTER_MS;

/** The modules in one folder. */
class Copy {
  #stamps = "";

  constructor(private readonly folder: string, private readonly contents: Contents) {}

  /** Makes sure that they are as they were packed, and tells whether it could. */
  async prepare(): Promise<boolean> {
    const { folder, contents: { version, names, packed } } = this;
    // The two ways to stat a file give different stamps.
    const stampFile = `${folder}/${version}.${libc() ? "native" : "portable"}-stamps`;
    this.#stamps = this.#stampsNow();
    if (!isOld(stampFile) && orNull(() => Deno.readTextFileSync(stampFile)) === this.#stamps) return true;
    const texts = await unpack(packed);
    try {
      for (const [i, path] of names.map((name) => `${folder}/${name}`).entries()) {
        // Processes that start together would otherwise keep replacing each other's files.
        if (isOld(path) || orNull(() => Deno.readTextFileSync(path)) !== texts[i]) {
          writeAtomically(path, texts[i], true);
        }
      }
      writeAtomically(stampFile, this.#stamps = this.#stampsNow());
      return true;
    } catch {
      return false;
    }
  }

  async load(name: string): Promise<Record<string, CallableFunction>> {
    return await import(fileUrlOf(`${this.folder}/${name}`));
  }

  /** The cache may have been emptied since the start. */
  async loadLate(name: string): Promise<unknown> {
    const isSound = this.#stampsNow() === this.#stamps ||
      (privateFolders().some((folder) => folder === this.folder) && await this.prepare());
    if (!isSound) throw new Error(`rscons can no longer keep its own code in ${this.folder}.`);
    return await this.load(name);
  }

  #stampsNow(): string {
    return this.contents.names.map((name) => stampOf(`${this.folder}/${name}`)).join();
  }
}

export async function start(contents: Contents): Promise<void> {
  assumePermission();
  for (const folder of privateFolders()) {
    if (!folder) continue;
    const idleRun = await exitIfIdle(contents.version, folder, Deno.args), copy = new Copy(folder, contents);
    if (!await copy.prepare()) continue;
    Object.assign(globalThis, { [Symbol.for(BUNDLE_KEY)]: copy });
    return (await copy.load(contents.names[0])).main(Deno.args, idleRun);
  }
  stderr.line("rscons: Cannot unpack its code anywhere.\nSet XDG_CACHE_HOME to a folder that only you can write.");
  Deno.exit(1);
}
