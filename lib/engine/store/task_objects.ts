import type { FileId } from "../files/files.ts";
import type { Graph } from "../graph/graph.ts";
import { NONE, type Step } from "../graph/step.ts";
import type { Records } from "./records.ts";
import { Section } from "./step_record.ts";

/**
 * Two tasks may make one object with different commands, each in a run of its own. This knows, from the records, which
 * objects a task that is not part of this run still uses, so that they do not overwrite each other's in turn.
 */
export class TaskObjects {
  /** For each file, the keys of the steps of tasks that have it as a source. */
  #users?: Map<FileId, FileId[]>;

  constructor(private readonly graph: Graph, private readonly records: Records) {}

  /** Whether the step would overwrite a different object that only a task outside this run uses. */
  isReserved(step: Step): boolean {
    const record = this.records.of(step.key);
    if (!record || record.unfinished || record.identity === step.identity) return false;
    return this.#usersOf(step.target).some((key) => !this.graph.producerOf(key));
  }

  #usersOf(file: FileId): readonly FileId[] {
    if (!this.#users) {
      const users = this.#users = new Map<FileId, FileId[]>();
      for (const record of this.records.all().filter(({ script }) => script === "")) {
        for (const source of record.files(Section.Sources)) {
          if (users.get(source)?.push(record.key) === undefined) users.set(source, [record.key]);
        }
      }
    }
    return this.#users.get(file) ?? NONE;
  }
}
