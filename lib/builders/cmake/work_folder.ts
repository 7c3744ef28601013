import { type Files, STATE_FOLDER } from "../../engine/files/files.ts";
import type { JobControl } from "../../engine/graph/step.ts";
import { listFolder, readTextIfPresent, writeAtomically } from "../../system/fs/io.ts";
import { childOf, isAbsolutePath, isBelow } from "../../system/fs/paths.ts";
import { FileKind, kindOf } from "../../system/fs/stat.ts";
import { isSuccess } from "../../system/process/termination.ts";
import { parseDepfile } from "../../toolchains/inputs/depfile.ts";

/** Every file below a folder, less those of git, of rscons, and of the folder `skipped`. */
export function filesBelow(folder: string, skipped?: string): string[] {
  return listFolder(folder).flatMap(({ name, isDirectory }) => {
    const path = childOf(folder, name);
    if (name === ".git" || name === STATE_FOLDER || path === skipped) return [];
    return isDirectory ? filesBelow(path, skipped) : [path];
  });
}

/** The hash of each file that the last build could read, by its path. */
type Contents = Record<string, string>;

/** The folder that CMake builds in. It is kept from one run of its step to the next. */
export class WorkFolder {
  readonly #contentsFile: string;

  constructor(private readonly files: Files, readonly path: string) {
    this.#contentsFile = childOf(path, "rscons-inputs.json");
  }

  /** Undefined before the first build. */
  lastContents(): Contents | undefined {
    const text = readTextIfPresent(this.#contentsFile);
    return text === undefined ? undefined : JSON.parse(text);
  }

  contentsOf(paths: readonly string[]): Contents {
    return Object.fromEntries(paths.map((path) => [path, this.files.hex(this.files.path(path))]));
  }

  saveContents(contents: Contents): void {
    writeAtomically(this.#contentsFile, JSON.stringify(contents));
  }

  /** make and Ninja go by time, and so miss a file that was replaced by an older one, as from an archive. */
  hasChangeDatedEarlier(before: Contents, now: Contents): boolean {
    const timeOf = (path: string): number =>
      kindOf(path) === FileKind.Absent ? Infinity : Deno.statSync(path).mtime?.getTime() ?? 0;
    const lastBuild = timeOf(this.#contentsFile);
    return Object.keys(before).some((path) => before[path] !== now[path] && timeOf(path) <= lastBuild);
  }

  /** The files outside this folder that its compiles have read. */
  async filesRead(job: JobControl, ninja: boolean): Promise<string[]> {
    const { files } = this, named = ninja ? await this.#namedByNinja(job) : this.#namedInDepfiles();
    const paths = [...new Set(named)].filter(isAbsolutePath).map((path) => files.names[files.path(path)]);
    return paths.filter((path) => !isBelow(path, this.path) && kindOf(path) === FileKind.File);
  }

  #namedInDepfiles(): string[] {
    return filesBelow(this.path).filter((path) => /\.(o|obj)\.d$/.test(path))
      .flatMap((path) => parseDepfile(readTextIfPresent(path) ?? ""));
  }

  async #namedByNinja(job: JobControl): Promise<string[]> {
    const listing = await printedBy(job, ["cmake", "--build", this.path, "--", "-t", "deps"]);
    return listing.match(/(?<=^ {4}).+/gm) ?? [];
  }
}

/** Empty if the command fails. */
export async function printedBy(job: JobControl, words: string[]): Promise<string> {
  const { termination, stdout, stderr } = await job.capture({ words });
  const text = isSuccess(termination) ? stdout.text() : "";
  stdout.discard();
  stderr.discard();
  return text;
}
