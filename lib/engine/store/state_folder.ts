import { reasonOf, RsconsError } from "../../system/errors.ts";
import {
  listFolder,
  makeFolders,
  readTextIfPresent,
  removeQuietly,
  writeAtomically,
  writing,
} from "../../system/fs/io.ts";
import { childOf } from "../../system/fs/paths.ts";
import { FileKind, kindOf, statOf } from "../../system/fs/stat.ts";
import { stderr, warn } from "../../system/output.ts";
import { STATE_FOLDER } from "../files/files.ts";
import { endJobsOfKilledBuilds } from "./job_log.ts";
import { FORMAT_VERSION, newerFormatError } from "./journal.ts";

/** Lists the locks that a process's ancestors hold, so that a build's own child does not wait for it. */
const HELD_LOCKS = "RSCONS_HELD_LOCKS";
/** This file says that rscons created the build directory, or found it empty. */
const OWNED = "owned";

/** `BUILD/.rscons`, and the lock on it. */
export class StateFolder {
  readonly path: string;
  /** Whether the lock is held by a build that started this one. */
  nested = false;
  #lock?: Deno.FsFile;
  #heldBefore?: string;
  #temporaries = 0;
  #warnedOfLocks = false;

  /** `buildDir` is absolute. */
  constructor(readonly buildDir: string, readonly readOnly: boolean) {
    this.path = childOf(buildDir, STATE_FOLDER);
  }

  exists(): boolean {
    return kindOf(this.path) === FileKind.Folder;
  }

  /** Whether this process has the build directory to itself, or shares it with the build that started it. */
  get isOpen(): boolean {
    return this.#lock !== undefined;
  }

  get ownsBuildDir(): boolean {
    return kindOf(`${this.path}/${OWNED}`) !== FileKind.Absent;
  }

  /** Makes the build directory if need be, and waits until no other build is using it. */
  open(): void {
    if (this.#lock || this.readOnly) return;
    while (!this.#tryOpen()) { /* The build that was waited for removed the folder. */ }
    const names = listFolder(this.path).map(({ name }) => name);
    endJobsOfKilledBuilds(this.path, names.filter((name) => name.startsWith("jobs-")));
    if (!this.nested) { for (const name of names) if (name.endsWith(".tmp")) removeQuietly(`${this.path}/${name}`); }
  }

  readJson<T>(name: string): T | undefined {
    // Here and below, the stat spares an exception, which takes far longer.
    const path = `${this.path}/${name}`, text = kindOf(path) === FileKind.Absent ? undefined : readTextIfPresent(path);
    if (text === undefined) return undefined;
    let stored: { version?: number; data?: T } | null = null;
    try {
      stored = JSON.parse(text);
    } catch { /* Reported below. */ }
    if (typeof stored?.version !== "number") throw new RsconsError(`${path} is damaged. Remove it, and run again.`);
    if (stored.version > FORMAT_VERSION) throw newerFormatError(path, stored.version);
    return stored.data;
  }

  writeJson(name: string, data: unknown): void {
    if (this.readOnly) return;
    this.open();
    writeAtomically(`${this.path}/${name}`, `${JSON.stringify({ version: FORMAT_VERSION, data }, null, 1)}\n`, true);
  }

  /** A name for a file in this folder. If a kill leaves the file behind, the next build removes it. */
  temporaryName(): string {
    return `${Deno.pid}-${this.#temporaries++}.tmp`;
  }

  remove(name: string): void {
    const path = `${this.path}/${name}`;
    if (!this.readOnly && kindOf(path) !== FileKind.Absent) removeQuietly(path);
  }

  /** The environment for a process that is to wait for this build, and not to join it. */
  environmentWithoutLock(): Record<string, string> {
    const variables = Deno.env.toObject();
    if (this.#lock) variables[HELD_LOCKS] = this.#heldBefore ?? "";
    return variables;
  }

  close(): void {
    if (!this.#lock) return;
    this.#lock.close();
    this.#lock = undefined;
    if (this.#heldBefore === undefined) Deno.env.delete(HELD_LOCKS);
    else Deno.env.set(HELD_LOCKS, this.#heldBefore);
  }

  #create(): void {
    makeFolders(this.buildDir);
    const empty = listFolder(this.buildDir).length === 0;
    makeFolders(this.path);
    const write = (path: string, text: string): void => writing(path, () => Deno.writeTextFileSync(path, text));
    // The project's own folder is never rscons's to remove, however empty it is.
    const owned = empty && Deno.realPathSync(this.buildDir) !== Deno.realPathSync(".");
    if (owned) write(`${this.path}/${OWNED}`, "");
    write(childOf(owned ? this.buildDir : this.path, ".gitignore"), "*\n");
  }

  #tryLock(lock: Deno.FsFile): "taken" | "busy" | "unsupported" {
    try {
      return lock.tryLockSync(true) ? "taken" : "busy";
    } catch (error) {
      if (!this.#warnedOfLocks) {
        warn(`cannot lock ${this.buildDir} (${reasonOf(error)}), so nothing keeps two builds from using it at once.`);
      }
      this.#warnedOfLocks = true;
      return "unsupported";
    }
  }

  #tryOpen(): boolean {
    if (!this.exists()) this.#create();
    const path = `${this.path}/lock`;
    const lock = writing(path, () => Deno.openSync(path, { write: true, create: true }));
    const name = statOf(path)?.identity ?? path;
    const held = this.#heldBefore = Deno.env.get(HELD_LOCKS);
    const attempt = this.#tryLock(lock);
    this.nested = attempt !== "taken" && (held?.split("\n").includes(name) ?? false);
    if (attempt === "busy" && !this.nested) {
      stderr.line(`rscons: waiting for another build in ${this.buildDir}`);
      lock.lockSync(true);
      if (kindOf(path) === FileKind.Absent || Deno.statSync(path).ino !== lock.statSync().ino) {
        lock.close();
        return false;
      }
    }
    this.#lock = lock;
    Deno.env.set(HELD_LOCKS, held ? `${held}\n${name}` : name);
    return true;
  }
}
