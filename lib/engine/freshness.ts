import { describeDifference, describeIdentityChange } from "./explain.ts";
import { type FileId, LINK_ITSELF } from "./files.ts";
import type { ImplicitInputs } from "./implicit.ts";
import * as L from "./layout.ts";
import type { Leftovers } from "./leftovers.ts";
import type { Lookout } from "./lookout.ts";
import type { RecordAt, Records } from "./records.ts";
import type { Step } from "./step.ts";
import type { Workspace } from "./workspace.ts";
import { nameOf } from "../system/paths.ts";
import { FOLDER } from "../system/stat.ts";

/** Why a step must run. Words that take work to find are found only when asked for. */
export type Reason = string | (() => string);

/** Nothing has changed for the step itself, so it runs without a word unless it starts a command. */
export const REGISTERS_STEPS = "it registers further steps";

/** Compares a step with its record. The one comparison both decides and explains. */
export class Freshness {
  readonly #records: Records;
  /** For each shared list of versions, the epoch in which it was found current. */
  readonly #currentLists = new Map<number, number>();

  constructor(
    private readonly workspace: Workspace,
    private readonly implicit: ImplicitInputs,
    private readonly lookout: Lookout,
    private readonly leftovers: Leftovers,
  ) {
    this.#records = workspace.records;
  }

  otherInputs(step: Step): readonly FileId[] {
    const implicit = this.implicit.of(step);
    return step.depends.length === 0 ? implicit : step.depends.concat(implicit);
  }

  /** Undefined if the step is up to date. */
  whyRun(step: Step): Reason | undefined {
    const records = this.#records, { files } = this.workspace;
    if (step.twin) return undefined;
    if (step.folder) {
      if (step.action) return REGISTERS_STEPS;
      return files.kind(step.target) === FOLDER ? undefined : `${step.label} is missing`;
    }
    if (!step.template && !step.action) return undefined;
    const record = records.of(step.key);
    if (!record) return "it has not been built yet";
    const flags = records.flags(record);
    if (flags & L.UNFINISHED) return "its last run failed or was interrupted";
    const identity = step.identity, recorded = records.identity(record);
    if (identity === undefined) return "its builder has no key, so it always runs";
    if (identity !== recorded) return describeIdentityChange.bind(null, recorded, identity);
    return this.#compare(record, L.SOURCES, step.sources) ??
      this.#compare(record, L.OTHER_INPUTS, this.otherInputs(step)) ??
      this.#compare(record, L.FOUND) ??
      this.#compare(record, L.UNREAD) ??
      this.#changeInList(records.words[record + L.SHARED_LIST]) ??
      this.#compareOutputs(record, step) ??
      (flags & L.DOUBTFUL ? "an input changed, or could not be read, while it last ran" : undefined) ??
      this.#leftover(record) ??
      this.#newRival(record, step) ??
      (flags & L.SPAWNS ? REGISTERS_STEPS : undefined);
  }

  /** A file that has come to lie where the step once looked in vain. With `renew`, finding none is put on record. */
  rivalOf(record: RecordAt, step: Step, renew = false): FileId | undefined {
    const records = this.#records;
    if (!step.template || !this.#changeInList(records.words[record + L.WATCHED_LIST])) return undefined;
    const { watched, present } = this.lookout.survey(step, records.read(record));
    for (const file of records.discovered(record)) present.delete(file);
    if (present.size === 0 && renew) records.setWatched(step.key, [...watched]);
    return present.values().next().value;
  }

  #describeChange(version: number): string {
    const { files } = this.workspace, file = this.#records.fileOfVersion(version), name = files.label(file);
    return `${name} ${
      files.isAbsent(file) ? "is gone" : this.#records.wasAbsent(version) ? "has appeared" : "changed"
    }`;
  }

  /** Whether a section holds these files, in this order, each with the content that it has now. */
  #compare(record: RecordAt, section: number, expected?: readonly FileId[]): Reason | undefined {
    const records = this.#records, { words, fileOf } = records, { files } = this.workspace;
    const start = L.sectionStart(words, record, section), length = words[record + L.LENGTHS + section];
    if (expected) {
      let same = length === expected.length;
      for (let i = 0; same && i < length; i++) same = fileOf[words[words[start + i] + 1]] === expected[i];
      if (!same) return this.#describeSet.bind(this, record, section, expected);
    }
    for (let at = start; at < start + length; at++) {
      const version = words[at];
      if (!files.has(fileOf[words[version + 1]], words[version + 2], words[version + 3])) {
        return this.#describeChange(version);
      }
    }
  }

  #describeSet(record: RecordAt, section: number, expected: readonly FileId[]): string {
    const labels = (list: readonly FileId[]): string[] => list.map((file) => this.workspace.files.label(file));
    return describeDifference(labels(this.#records.filesIn(record, section)), labels(expected));
  }

  #compareOutputs(record: RecordAt, step: Step): Reason | undefined {
    const records = this.#records, { words } = records, { files } = this.workspace, { outputs } = step;
    const start = record + L.LENGTHS + L.SECTIONS;
    if (words[record + L.LENGTHS + L.OUTPUTS] !== outputs.length) return "its outputs are not the same as before";
    for (let i = 0; i < outputs.length; i++) {
      const version = words[start + i], file = records.fileOfVersion(version), name = files.names[outputs[i]];
      if (file !== outputs[i] && files.names[file] !== LINK_ITSELF + name) return `${name} is a new output`;
      if (records.wasAbsent(version)) return `it did not make ${name} last time`;
      if (!records.isCurrent(version)) return `${name} ${files.isAbsent(file) ? "is missing" : "was changed"}`;
    }
  }

  #changeInList(list: number): string | undefined {
    const records = this.#records, { epoch } = this.workspace.files;
    if (list === 0 || this.#currentLists.get(list) === epoch) return undefined;
    const { words } = records;
    for (let at = list + 1, end = L.entryEnd(words, list); at < end; at++) {
      if (!records.isCurrent(words[at])) return this.#describeChange(words[at]);
    }
    this.#currentLists.set(list, epoch);
  }

  #leftover(record: RecordAt): string | undefined {
    if (!this.leftovers.any) return undefined;
    const records = this.#records, { words } = records;
    for (let at = L.sectionStart(words, record, L.FOUND), end = L.entryEnd(words, record); at < end; at++) {
      const file = records.fileOfVersion(words[at]);
      if (this.leftovers.discard(file)) return `no step makes ${this.workspace.files.label(file)} any longer`;
    }
  }

  #newRival(record: RecordAt, step: Step): string | undefined {
    const rival = this.rivalOf(record, step, true);
    return rival === undefined ? undefined : this.#describeRival(record, rival);
  }

  #describeRival(record: RecordAt, rival: FileId): string {
    const { files } = this.workspace;
    const name = files.label(rival), ending = nameOf(name);
    const hidden = this.#records.read(record).map((file) => files.label(file))
      .find((path) => `/${path}`.endsWith(`/${ending}`));
    return hidden === undefined ? `${name} has appeared` : `${name} now hides ${hidden}`;
  }
}
