import { nameOf, parentOf } from "../../system/fs/paths.ts";
import type { FileId, Files } from "../files/files.ts";
import type { Step } from "./step.ts";

/** Finds steps by the folders that their outputs lie in, or are. It indexes nothing until it is first asked. */
export class OutputFolders {
  /** The outputs not yet in the index; undefined while there is no index. */
  #unindexed: { step: Step; file: FileId }[] | undefined;
  readonly #writers = new Map<string, Set<Step>>();
  /** For each folder, the nearest one at or above it that is some step's output. */
  readonly #outputAround = new Map<string, FileId | undefined>();
  #mayHaveFolderTargets = false;

  constructor(
    private readonly files: Files,
    private readonly steps: readonly Step[],
    private readonly producerOf: (file: FileId) => Step | undefined,
  ) {}

  /** Whether any step may make a folder with a command or a function. Only running it tells whether it does. */
  get mayHaveFolderTargets(): boolean {
    return this.#mayHaveFolderTargets;
  }

  add(step: Step, file: FileId): void {
    this.#unindexed?.push({ step, file });
    if (step.traits.makesBinaries || step.traits.folder) return;
    this.#mayHaveFolderTargets = true;
    if (this.#outputAround.size > 0) this.#outputAround.clear();
  }

  /** The steps that have, or once had, an output below a folder. */
  writersBelow(folder: string): ReadonlySet<Step> | undefined {
    const fresh = this.#unindexed ?? this.steps.flatMap((step) => step.outputs.map((file) => ({ step, file })));
    this.#unindexed = [];
    for (const { step, file } of fresh) {
      for (let path = this.files.names[file]; hasFolderAbove(path);) {
        const writers = this.#writers.get(path = parentOf(path)) ?? new Set();
        if (writers.has(step)) break;
        this.#writers.set(path, writers.add(step));
      }
    }
    return this.#writers.get(folder);
  }

  /** The step whose command or function makes this folder, or one above it. */
  makerAtOrAbove(folder: string): Step | undefined {
    if (!this.#mayHaveFolderTargets) return undefined;
    const output = this.#outputAtOrAbove(folder), maker = output === undefined ? undefined : this.producerOf(output);
    return maker?.traits.folder ? undefined : maker;
  }

  #outputAtOrAbove(folder: string): FileId | undefined {
    if (this.#outputAround.has(folder)) return this.#outputAround.get(folder);
    let output = this.files.known(folder);
    const traits = output === undefined ? undefined : this.producerOf(output)?.traits;
    if (!traits || traits.makesBinaries || traits.folder) {
      output = hasFolderAbove(folder) ? this.#outputAtOrAbove(parentOf(folder)) : undefined;
    }
    this.#outputAround.set(folder, output);
    return output;
  }
}

/** False at the project's folder, at the root, and at a leading `..`, which is not below the project. */
function hasFolderAbove(path: string): boolean {
  return path !== parentOf(path) && nameOf(path) !== "..";
}
