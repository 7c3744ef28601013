import { orNull } from "../../../system/errors.ts";
import { absolutePath, childOf } from "../../../system/fs/paths.ts";
import { FileKind } from "../../../system/fs/stat.ts";
import { which } from "../../../system/process/which.ts";
import {
  type FileId,
  type Files,
  LINK_ITSELF,
  LISTING,
  ON_PATH,
  PHONY,
  PRIVATE,
  STATE_FOLDER,
} from "../../files/files.ts";
import { CACHE_FORMAT } from "../../store/cache/entry.ts";
import { sha256, sha256OfFile } from "../../store/cache/sha256.ts";

/** From this size on, looking a digest up is faster than reading the file. */
const LARGE_FILE = 1 << 20;

/** The cache cannot serve or store a step. The message says why. */
export class NotCached extends Error {}

/** Where the digests of large files are kept from run to run. */
export interface DigestNotes {
  read(key: string): string | undefined;
  write(key: string, digest: string): void;
}

/** For a name that stands for whichever program PATH leads to. */
export function programOnPath(files: Files, file: FileId): string | undefined {
  return which(files.label(file).slice(0, -ON_PATH.length));
}

/** Gives the SHA-256 of each file as `Files` last saw it, which is the content that goes on a step's record. */
export class Digests {
  readonly #known = new Map<FileId, { high: number; low: number; digest: string }>();
  readonly #ofLibrary = new Map<string, string>();

  constructor(private readonly files: Files, private readonly notes: DigestNotes) {}

  /** Empty for a file that is absent. */
  of(file: FileId): string {
    const { files } = this, known = this.#known.get(file);
    if (known && files.has(file, known.high, known.low)) return known.digest;
    if (files.isAbsent(file)) return "";
    const digest = this.#find(file);
    this.#known.set(file, { high: files.high(file), low: files.low(file), digest });
    return digest;
  }

  /** For a tool's library, which is on no record. It may have 100 MB, and so is read only when its stamp is new. */
  ofLibrary(path: string): string {
    const stat = this.files.disk.stat(path), absolute = absolutePath(path, this.files.root);
    const key = sha256(`${CACHE_FORMAT} ${absolute} ${stat?.stampHigh} ${stat?.stampLow}`);
    let digest = this.#ofLibrary.get(key) ?? this.notes.read(key);
    if (digest === undefined) {
      const isSettled = stat !== undefined && Date.now() > stat.settledAt;
      digest = orNull(() => sha256OfFile(path)) ?? "";
      if (digest && isSettled) this.notes.write(key, digest);
    }
    this.#ofLibrary.set(key, digest);
    return digest;
  }

  /** Calls `read`, and makes sure that what it found in the file is what `Files` had seen there. */
  reading<T>(file: FileId, read: () => T): T {
    const { files } = this, { clock } = files;
    let found: T;
    try {
      found = read();
    } catch (error) {
      throw error instanceof NotCached ? error : new NotCached(`${files.label(file)} cannot be read`);
    }
    files.refresh(file);
    if (!files.untouchedSince(file, clock)) throw new NotCached(`${files.label(file)} changed during the build`);
    return found;
  }

  #find(file: FileId): string {
    const { files } = this, { disk } = files, name = files.names[file], path = files.label(file);
    if (name[0] === PHONY) return files.hex(file);
    if (name[0] === LINK_ITSELF) return this.reading(file, () => sha256(disk.readLink(path)));
    if (name[0] === PRIVATE) {
      return this.reading(file, () => this.of(files.path(programOnPath(files, file)!)));
    }
    if (name[0] === LISTING) return this.reading(file, () => sha256(disk.list(path).map(({ name }) => name).join("/")));
    const kind = files.kind(file);
    if (kind === FileKind.File) return this.#ofFile(file, path);
    if (kind === FileKind.Folder && name.endsWith("/")) return "folder";
    if (kind !== FileKind.Folder || files.high(file) === 0) throw new NotCached(`the content of ${path} is not known`);
    return this.reading(file, () => this.#ofFolder(path));
  }

  #ofFile(file: FileId, path: string): string {
    const { files, notes } = this, stat = files.disk.stat(path), stamp = files.stamp(file);
    const isNoted = stamp && stat && stat.size >= LARGE_FILE;
    const key = isNoted && sha256(`${CACHE_FORMAT} ${absolutePath(path, files.root)} ${stamp} ${files.hex(file)}`);
    const noted = key && notes.read(key);
    if (noted) return noted;
    const digest = this.reading(file, () => sha256OfFile(path) + (stat!.mode & 0o100 ? "x" : ""));
    if (key) notes.write(key, digest);
    return digest;
  }

  /** Unlike a record's, it leaves nothing out but rscons's own state. */
  #ofFolder(folder: string): string {
    const { files } = this, entries = files.disk.list(folder).filter(({ name }) => name !== STATE_FOLDER);
    return sha256(JSON.stringify(entries.map(({ name, isSymlink }) => {
      const path = childOf(folder, name), isFile = files.disk.kind(path) === FileKind.File;
      if (name === ".git") throw new NotCached(`it reads ${folder}, which holds a repository`);
      return [
        name,
        isSymlink ? this.of(files.id(LINK_ITSELF + path)) : "",
        isSymlink && !isFile ? "" : this.of(files.id(path)),
      ];
    })));
  }
}
