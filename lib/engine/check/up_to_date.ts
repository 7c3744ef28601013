import { nameOf } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { type FileId, LINK_ITSELF, wasAbsent } from "../files/files.ts";
import { describeDifference, describeIdentityChange } from "../graph/differences.ts";
import type { Step } from "../graph/step.ts";
import { Section, type StepRecord } from "../store/step_record.ts";
import type { Workspace } from "../workspace.ts";
import type { BuildTools } from "./build_tools.ts";
import type { Leftovers } from "./leftovers.ts";

/** Why a step must run. Words that take work to find are found only when asked for. */
export type Reason = string | (() => string);

/** Nothing has changed for the step itself, so it runs without a word unless it starts a command. */
export const REGISTERS_STEPS = "it registers further steps";

export interface Verdict {
  /** Undefined if the step is up to date. */
  readonly reason?: Reason;
  /** A folder where it looks has changed harmlessly. Putting these listings on record spares the next look. */
  readonly watched?: readonly FileId[];
  /** Its record says that its output had become the user's, which no longer holds now that a step makes it. */
  readonly wasAdopted?: boolean;
}

const UP_TO_DATE: Verdict = {};

/** Decides whether a step has to run. It reads, and changes neither a file nor a record. */
export interface StepCheck {
  verdictOn(step: Step): Verdict;
  /** What makes running the step pointless, such as a missing source. */
  whyCannotRun(step: Step): string | undefined;
}

/** Compares a step with its record. One that a quick pass does not find unchanged is compared part by part. */
export class UpToDateCheck implements StepCheck {
  constructor(
    private readonly workspace: Workspace,
    private readonly tools: BuildTools,
    private readonly leftovers: Leftovers,
    /** Whether all that has changed in a step's output folder is what other steps write there. */
    private readonly differsOnlyByOthers: (step: Step, folder: string) => boolean = () => false,
  ) {}

  verdictOn(step: Step): Verdict {
    if (step.duplicateOf) return UP_TO_DATE;
    if (step.obstacle !== undefined) return { reason: step.obstacle };
    if (step.fillsFolder) return { reason: REGISTERS_STEPS };
    if (step.traits.folder && this.workspace.files.kind(step.target) !== FileKind.Folder) {
      return { reason: `${step.label} is missing` };
    }
    if (step.traits.folder || (!step.template && !step.function)) return UP_TO_DATE;
    const record = this.workspace.records.of(step.key);
    if (!record) return { reason: "it has not been built yet" };
    const reason = this.#differenceFrom(record, step);
    if (reason !== undefined) return { reason };
    const search = this.searchAgain(step, record);
    if (search?.newFile !== undefined) return { reason: this.#describeNewFile(record, search.newFile) };
    if (record.registeredSteps) return { reason: REGISTERS_STEPS };
    return search || record.adopted ? { watched: search?.watched, wasAdopted: record.adopted } : UP_TO_DATE;
  }

  whyCannotRun(step: Step): string | undefined {
    if (step.obstacle !== undefined) return step.obstacle;
    // A step that fills a folder leaves the complaint to the steps that it registers.
    if (step.duplicateOf || step.fillsFolder) return undefined;
    const missing = step.sources.find((file) => this.#isMissing(file));
    if (missing === undefined) return undefined;
    const name = this.workspace.files.label(missing);
    if (name.includes("\ufffd")) return `the name of its source ${name} is not UTF-8`;
    const hint = name.includes("*") ? " (for a pattern, call glob)" : "";
    return `its ${step.onRequest ? "input" : "source"} ${name} does not exist, and no step makes it${hint}`;
  }

  /** If a folder has changed in which the step once looked in vain, tells whether it would now find a file there. */
  searchAgain(step: Step, record: StepRecord): { newFile: FileId | undefined; watched: FileId[] } | undefined {
    if (!step.template || !record.firstChanged(Section.Watched)) return undefined;
    const { watched, present } = this.tools.of(step).inputs.survey(step, record.read(), record.files(Section.Watched));
    for (const file of record.discovered().concat(record.files(Section.OtherInputs))) present.delete(file);
    return { newFile: present.values().next().value, watched: [...watched] };
  }

  #differenceFrom(record: StepRecord, step: Step): Reason | undefined {
    if (record.unfinished) return "its last run failed or was interrupted";
    if (step.traits.alwaysRuns) return "it runs in every build";
    if (this.workspace.options.audit && !this.workspace.states.ran.has(step)) return "an audit runs every step";
    const { identity } = step, recorded = record.identity;
    if (identity === undefined) return "its builder has no key, so it always runs";
    if (identity !== recorded && !this.#namesToolOtherwise(record, step)) {
      return describeIdentityChange.bind(null, recorded, identity);
    }
    // Most steps are up to date, and one pass over the record shows that soonest.
    if (record.isUnchanged(step.outputs, step.sources, this.tools.otherInputs(step))) {
      return this.#obsoleteInput(record);
    }
    return this.#changeInList(record, Section.Sources, step.sources) ??
      this.#changeInOtherInputs(record, step) ??
      this.#changeIn(record, Section.Found) ??
      this.#changeIn(record, Section.Unread) ??
      this.#changeIn(record, Section.SystemFiles) ??
      this.#changeInOutputs(record, step) ??
      (record.doubtful ? "an input changed, or could not be read, while it last ran" : undefined) ??
      this.#obsoleteInput(record);
  }

  /** Whether the command differs only in its first word, which leads to the same program. */
  #namesToolOtherwise(record: StepRecord, step: Step): boolean {
    if (!step.traits.makesBinaries || typeof step.template?.body !== "object") return false;
    const withoutTool = (identity: string): string => identity.replace(/^\{"words":\["(?:[^"\\]|\\.)*"/, "");
    return withoutTool(record.identity) === withoutTool(step.identity!) &&
      this.tools.namedInputs(step).length > 0 && this.#hasSameOtherInputs(record, step);
  }

  #hasSameOtherInputs(record: StepRecord, step: Step): boolean {
    const before = record.files(Section.OtherInputs),
      now = this.tools.otherInputs(step),
      { inputs } = this.tools.of(step);
    return before.length === now.length &&
      now.every((file, i) =>
        file === before[i] || (i >= step.depends.length && inputs.isSameInput(step, before[i], file))
      );
  }

  #changeInOtherInputs(record: StepRecord, step: Step): Reason | undefined {
    const expected = this.tools.otherInputs(step);
    return record.holds(Section.OtherInputs, expected) || this.#hasSameOtherInputs(record, step)
      ? this.#changeIn(record, Section.OtherInputs)
      : this.#changeInList(record, Section.OtherInputs, expected);
  }

  #changeInList(record: StepRecord, section: Section, expected: readonly FileId[]): Reason | undefined {
    if (record.holds(section, expected)) return this.#changeIn(record, section);
    return this.#describeListChange.bind(this, record.files(section), expected);
  }

  #describeListChange(before: readonly FileId[], now: readonly FileId[]): string {
    const labels = (list: readonly FileId[]): string[] => list.map((file) => this.workspace.files.label(file));
    return describeDifference(labels(before), labels(now));
  }

  #changeIn(record: StepRecord, section: Section): string | undefined {
    const old = record.firstChanged(section);
    if (!old) return undefined;
    const { files } = this.workspace;
    const change = files.isAbsent(old.file) ? "is gone" : wasAbsent(old) ? "has appeared" : "changed";
    return `${files.label(old.file)} ${change}`;
  }

  #changeInOutputs(record: StepRecord, step: Step): string | undefined {
    const { files } = this.workspace, { outputs } = step, versions = record.versions(Section.Outputs);
    if (versions.length !== outputs.length) return "its outputs are not the same as before";
    for (let i = 0; i < outputs.length; i++) {
      const version = versions[i], { file } = version, name = files.names[outputs[i]];
      if (file !== outputs[i] && files.names[file] !== LINK_ITSELF + name) return `${name} is a new output`;
      const wasWritten = !wasAbsent(version);
      if ((wasWritten && files.isCurrent(version)) || this.tools.of(step).inputs.excusesOutput(file, wasWritten)) {
        continue;
      }
      if (!wasWritten) return `it did not make ${name} last time`;
      const isFolder = files.isPath(file) && files.kind(file) === FileKind.Folder;
      if (isFolder && this.differsOnlyByOthers(step, name)) continue;
      return `${name} ${files.isAbsent(file) ? "is missing" : "was changed"}`;
    }
  }

  #obsoleteInput(record: StepRecord): string | undefined {
    const obsolete = this.leftovers.obsoleteInputsOf(record);
    return obsolete.length === 0 ? undefined : `no step makes ${this.workspace.files.label(obsolete[0])} any longer`;
  }

  #describeNewFile(record: StepRecord, file: FileId): string {
    const { files } = this.workspace, name = files.label(file), ending = `/${nameOf(name)}`;
    const hidden = record.read().map((file) => files.label(file)).find((path) => `/${path}`.endsWith(ending));
    return hidden === undefined ? `${name} has appeared` : `${name} now hides ${hidden}`;
  }

  #isMissing(file: FileId): boolean {
    const { files, graph, disk } = this.workspace;
    return files.isAbsent(file) && !graph.makerOf(file) &&
      (!files.isPath(file) || disk.kind(files.names[file], false) === FileKind.Absent);
  }
}
