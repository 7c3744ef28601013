import { isAbsolutePath, isInstalledWithSystem, parentOf } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import type { BuildTools } from "../check/build_tools.ts";
import type { ChangeDetector, FolderSnapshots } from "../check/change_detector.ts";
import type { UpToDateCheck } from "../check/up_to_date.ts";
import { type FileId, type Files, type FileVersion, LISTING, ON_PATH, PRIVATE } from "../files/files.ts";
import type { ActionResult } from "../graph/action.ts";
import type { Step } from "../graph/step.ts";
import type { InputFinder, Survey } from "../graph/tools.ts";
import type { Outcome } from "../store/records.ts";
import { Section, type StepRecord } from "../store/step_record.ts";
import type { Workspace } from "../workspace.ts";
import { TracedInputs } from "./traced_inputs.ts";

/** Lists folders before jobs start, so that a file's absence can be vouched for even if its folder changes later. */
export class FolderLister {
  #snapshots = new Map<string, { names: ReadonlySet<string>; at: number }>();
  #listedPaths = new Set<readonly string[]>();
  #epoch = 0;

  constructor(private readonly files: Files) {}

  /** Many steps have the same `searchPath`, which is gone through once. */
  list(searchPath: readonly string[], further: readonly string[]): FolderSnapshots {
    const { files } = this;
    if (this.#epoch !== files.epoch) {
      this.#snapshots = new Map();
      this.#listedPaths = new Set();
      this.#epoch = files.epoch;
    }
    for (const folder of this.#listedPaths.has(searchPath) ? further : [...searchPath, ...further]) {
      if (this.#snapshots.has(folder)) continue;
      this.#snapshots.set(folder, { names: files.entries(files.id(LISTING + folder)) ?? new Set(), at: Date.now() });
    }
    this.#listedPaths.add(searchPath);
    return this.#snapshots;
  }
}

/** The inputs of one run of a step: which they are, and whether they stayed as they were while it ran. */
export class RunInputs {
  /** The record cannot vouch for the result. */
  doubtful = false;
  /** What it read comes from a trace, which has also seen where it looked. */
  wasTraced = false;
  readonly #finder: InputFinder;
  readonly #otherInputs: readonly FileId[];
  readonly #declared: readonly FileId[];
  readonly #expected: readonly FileId[];
  /** Paths that the step would have read had they existed. */
  readonly #absent: readonly FileId[];
  #traced?: TracedInputs;
  #snapshots: FolderSnapshots = new Map();

  /** Looks at every input that is known before the run. */
  constructor(
    private readonly workspace: Workspace,
    tools: BuildTools,
    private readonly step: Step,
    private readonly previous: StepRecord | undefined,
    private readonly read: Set<FileId>,
  ) {
    const { files } = workspace;
    this.#finder = tools.of(step).inputs;
    this.#otherInputs = tools.otherInputs(step);
    const declared = this.#declared = step.sources.concat(this.#otherInputs), linked = this.#behindLinks(declared);
    // What a link leads to may have been built since the link was last looked at.
    if (linked.length > 0) declared.forEach((file) => files.refresh(file));
    for (const file of declared.concat(linked, previous?.discovered() ?? [])) files.observe(file);
    const expected = this.#finder.expectedInputs(step, declared);
    this.#expected = tools.notMadeBy(step, expected.read);
    this.#absent = expected.absent;
    for (const file of linked.concat(this.#expected)) read.add(file);
  }

  /** Whether the step runs for a reason that a launcher's cache cannot see. */
  mustBypassCaches(check: UpToDateCheck): boolean {
    const { step, previous } = this, { files } = this.workspace;
    if (!step.traits.compiles || !previous) return false;
    // A run that did not end well leaves no trace of why it ran.
    if (previous.unfinished || previous.firstChanged(Section.OtherInputs) || previous.firstChanged(Section.Unread)) {
      return true;
    }
    // A cache knows the headers that were included, by their content.
    const read = previous.versions(Section.Found).concat(previous.versions(Section.SystemFiles));
    const isUnseen = (version: FileVersion): boolean =>
      !files.isCurrent(version) && (files.isAbsent(version.file) || this.#expected.includes(version.file));
    return read.some(isUnseen) || check.searchAgain(step, previous)?.newFile !== undefined;
  }

  listSearchedFolders(lister: FolderLister): void {
    const { step, previous } = this, { files } = this.workspace;
    const beside = step.sources.filter((file) => files.isPath(file)).map((file) => parentOf(files.names[file]));
    // A folder that changes during every run of the step would leave it in doubt for ever, unless it is listed ahead.
    const busy = previous?.doubtful ? previous.files(Section.Watched).map((listing) => files.label(listing)) : [];
    this.#snapshots = lister.list(this.#finder.searchedFolders(step), beside.concat(busy));
  }

  /** The system's libraries and their folders are large, so they are read while the job runs. */
  observeExpected(): void {
    const { files } = this.workspace;
    for (const file of this.#expected) files.observe(file);
    for (const listing of this.previous?.files(Section.Watched) ?? []) files.entries(listing);
  }

  takeDepfile(text: string): void {
    const { read, complete } = this.#finder.reportedInputs(this.step, text);
    for (const file of read) this.read.add(file);
    this.doubtful ||= !complete;
  }

  takeObservations({ accesses }: ActionResult): void {
    // An audit leaves the record as it would be.
    if (accesses && this.step.traits.tracesInputs) {
      this.wasTraced = true;
      (this.#traced ??= new TracedInputs(this.workspace, this.step, this.read)).take(accesses);
    }
  }

  /** Looks at every input again once the step has run, and gives them as they go on record. */
  conclude(changes: ChangeDetector, surveyed?: Survey): Omit<Outcome["files"], "outputs"> {
    const { step, read } = this, { files } = this.workspace, own = step.sources.concat(step.outputs);
    const doubtUnless = (holds: boolean): void => void (this.doubtful ||= !holds);
    for (const file of own) read.delete(file);
    const reported = [...read];
    doubtUnless(changes.allUnchanged(reported));
    const survey = step.template && !this.wasTraced ? surveyed ?? this.#finder.survey(step, reported) : undefined;
    const linked = this.#behindLinks(reported).filter((file) => !own.includes(file));
    const unread = [...survey?.present ?? [], ...this.#absent];
    doubtUnless(changes.allUnchanged(unread.concat(linked)));
    for (const path of survey?.asked ?? []) {
      const file = files.path(path), isOnRecord = read.has(file) || unread.includes(file) || own.includes(file);
      doubtUnless(changes.answerHolds(files.names[file], isOnRecord, this.#snapshots));
    }
    // A file whose mere presence mattered last time may have gone while the step ran.
    doubtUnless(changes.allUnchanged(this.#declared.concat(this.previous?.files(Section.Unread) ?? [])));
    for (const file of linked) read.add(file);
    if (this.#traced) doubtUnless(this.#traced.conclude(changes));
    const all = [...read];
    return {
      sources: step.sources,
      otherInputs: this.#otherInputs,
      found: all.filter((file) => !this.#isSystemFile(file)),
      systemFiles: all.filter((file) => this.#isSystemFile(file)),
      unread,
      watched: [...survey?.watched ?? []],
    };
  }

  /** Where a link among the inputs leads, so that whatever makes that file comes first. */
  #behindLinks(inputs: readonly FileId[]): FileId[] {
    const { files, graph } = this.workspace;
    return inputs.flatMap((file) => {
      const isPlain = graph.producerOf(file)?.traits.makesBinaries || isInstalledWithSystem(files.names[file]);
      const target = isPlain ? undefined : graph.aliases.behindLink(file);
      return target === undefined || this.#isSystemFile(target) || files.kind(target) === FileKind.Folder ? [] : target;
    });
  }

  #isSystemFile(file: FileId): boolean {
    const { files, graph } = this.workspace;
    const name = files.names[file];
    return (isAbsolutePath(name) && !graph.makerOf(file)) || (name[0] === PRIVATE && name.endsWith(ON_PATH));
  }
}
