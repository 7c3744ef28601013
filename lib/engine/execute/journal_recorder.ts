import { parentOf } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { warn } from "../../system/output.ts";
import { isSuccess } from "../../system/process/termination.ts";
import type { BuildTools } from "../check/build_tools.ts";
import { ChangeDetector } from "../check/change_detector.ts";
import type { UpToDateCheck } from "../check/up_to_date.ts";
import { removeFileInTheWay } from "../clean/folders.ts";
import { claimDepfile, type ClearedOutputs, removeDepfile, removeOldOutputs } from "../clean/old_outputs.ts";
import { Ownership } from "../clean/ownership.ts";
import type { Remover } from "../clean/remover.ts";
import { belongsToStage, presentStage } from "../clean/uninstall.ts";
import { type FileId, LINK_ITSELF } from "../files/files.ts";
import type { ActionResult } from "../graph/action.ts";
import type { Command } from "../graph/command.ts";
import type { Step } from "../graph/step.ts";
import type { Workspace } from "../workspace.ts";
import type { CacheHit } from "./job_cache.ts";
import { type Recorder, type Recording, StepFailure } from "./recorder.ts";
import { RestoredInputs } from "./restored_inputs.ts";
import { FolderLister, RunInputs } from "./run_inputs.ts";

/** Everybody can read what is installed, whatever the umask of whoever installs it. */
const INSTALLED_FOLDER_MODE = 0o755;

/** Makes room for each step's outputs, and puts its run on record. */
export class JournalRecorder implements Recorder {
  readonly lister: FolderLister;
  readonly ownership: Ownership;

  constructor(
    readonly workspace: Workspace,
    readonly tools: BuildTools,
    readonly check: UpToDateCheck,
    readonly remover: Remover,
  ) {
    this.lister = new FolderLister(workspace.files);
    this.ownership = Ownership.of(workspace);
  }

  makeFolder(step: Step, folder: string): void {
    const { workspace } = this, { files, disk, records } = workspace;
    if (disk.kind(folder) === FileKind.Folder) return;
    removeFileInTheWay(workspace, this.remover, folder);
    const made = disk.makeFolders(folder, step.traits.installs ? INSTALLED_FOLDER_MODE : undefined);
    for (const path of made) this.ownership.noteByIdentity(path);
    if (step.traits.installs) made.forEach((path) => this.noteInstalled(path));
    else if (made.length > 0) records.noteFolders(made.map((path) => files.id(path)));
  }

  /** A folder has no hash. */
  noteInstalled(path: string, hash?: string): void {
    const { installed, files: { root } } = this.workspace, stage = presentStage(root);
    installed.add(path, belongsToStage(path, stage, root) ? stage : "", hash);
  }

  begin(step: Step, read: Set<FileId>): Recording {
    return new JournalRecording(this, step, read);
  }
}

class JournalRecording implements Recording {
  readonly bypassCaches: boolean;
  readonly depfiles: string[] = [];
  readonly #workspace: Workspace;
  readonly #identity: string;
  readonly #depfile: string | undefined;
  readonly #inputs: RunInputs;
  readonly #outputs: ClearedOutputs;
  #changes: ChangeDetector;
  #restored?: RestoredInputs;
  readonly #began = Date.now();
  /** The depfile is neither an output nor a file of the user's. */
  readonly #depfileIsTemporary: boolean;
  #hasEnded = false;

  constructor(private readonly recorder: JournalRecorder, private readonly step: Step, read: Set<FileId>) {
    const { workspace, tools, check, remover, lister } = recorder, previous = workspace.records.of(step.key);
    this.#workspace = workspace;
    this.#identity = step.identity ?? "";
    this.#depfile = step.depfile;
    this.#inputs = new RunInputs(workspace, tools, step, previous, read);
    this.bypassCaches = this.#inputs.mustBypassCaches(check);
    this.#outputs = removeOldOutputs(workspace, remover, step);
    this.#makeFolders();
    for (const file of this.#outputs.absent) {
      recorder.ownership.noteBegun(workspace.files.names[file], !step.traits.makesBinaries);
    }
    const depfile = this.#depfilePath;
    this.#depfileIsTemporary = depfile !== undefined &&
      !step.outputs.some((file) => workspace.files.names[file] === depfile) &&
      claimDepfile(workspace, remover, depfile);
    // A test writes its log only once it has ended, so until then its last record stays true.
    const keepsRecord = previous && step.template && step.function && step.outputs.length === 1;
    if (!keepsRecord) workspace.records.begin(step.key, step.traits.installs, step.outputs);
    if (this.#depfile !== undefined) this.#inputs.listSearchedFolders(lister);
    this.#changes = new ChangeDetector(workspace);
  }

  started(): void {
    this.#inputs.observeExpected();
  }

  commandEnded(command: Command, result: ActionResult): void {
    const { step } = this, { disk } = this.#workspace, path = this.#depfilePath;
    this.#inputs.takeObservations(result);
    if (this.#depfile === undefined) return;
    const listed = path === undefined ? this.recorder.tools.of(step).inputs.takePrintedList?.(step, result) : undefined;
    try {
      if (!isSuccess(result.termination)) return;
      const text = path === undefined ? listed ?? result.stdout.text() : disk.readText(path);
      if (text !== undefined) {
        this.depfiles.push(text);
        this.#inputs.takeDepfile(text);
      } else if (step.template!.options.requiresDepfile) throw new StepFailure(`it did not write ${path}`, command);
    } finally {
      if (path === undefined && listed === undefined) result.stdout.discard();
      if (this.#depfileIsTemporary) removeDepfile(this.#workspace, this.recorder.remover, path!);
    }
  }

  restored(hit: CacheHit): void {
    this.#changes = this.#restored = new RestoredInputs(this.#workspace, hit);
    this.#inputs.wasTraced = this.step.traits.tracesInputs;
  }

  failed(): void {
    const { step } = this, { records, files } = this.#workspace;
    // An interrupted build says so before the job does.
    if (this.#hasEnded) return;
    this.#end(true);
    this.#outputs.kept.forEach((file) => this.#warnOfKept(file));
    const written = this.#inspectOutputs().filter((file, i) => {
      return this.#outputs.holders[i] !== "user" && this.recorder.ownership.noteOutput(step, file, "rscons");
    });
    records.begin(step.key, step.traits.installs, step.outputs, { written, milliseconds: Date.now() - this.#began });
    if (!step.traits.writesOnlyOutputs) files.distrustAll();
  }

  succeeded({ milliseconds, registeredSteps }: { milliseconds: number; registeredSteps: boolean }): void {
    const { step } = this, { files, records, graph, topLevelSteps, script } = this.#workspace;
    this.#end(false);
    // An output inside a command's folder changes that folder too.
    if (!step.traits.writesOnlyOutputs || graph.makerAround(step.target)) files.distrustAll();
    // A function may find, once its source is made, that its target is a folder.
    if (step.traits.folder) return records.forget([step.key]);
    const outputs = this.#inspectOutputs(), { holders } = this.#outputs;
    const own = outputs.filter((file, i) => this.recorder.ownership.noteOutput(step, file, holders[i] ?? "user"));
    for (const file of this.#outputs.kept) {
      if (!own.includes(outputs[step.outputs.indexOf(file)])) this.#warnOfKept(file);
    }
    if (step.template && outputs[0] === step.target && files.isAbsent(step.target)) {
      warn(`the command for ${step.label} did not make it, and will run again next time.`);
    }
    for (const file of step.traits.installs ? own : []) this.recorder.noteInstalled(files.label(file), files.hex(file));
    const inputs = this.#inputs.conclude(this.#changes, this.#restored?.survey);
    files.settle();
    const { parent, registeredLate } = step;
    const partOfFolder = registeredLate && parent !== undefined && parent.traits.folder && !parent.registeredLate;
    records.save(step.key, {
      identity: this.#identity,
      milliseconds,
      script: step.rootIndex < topLevelSteps && (partOfFolder || !registeredLate) ? script : "",
      doubtful: this.#inputs.doubtful,
      installed: step.traits.installs,
      registeredSteps,
      partOfFolder,
      hasForeignOutput: own.length < outputs.length,
      files: { outputs, ...inputs },
    });
  }

  #end(failed: boolean): void {
    this.#hasEnded = true;
    for (const guard of this.#outputs.guards) guard.ended(failed);
  }

  #warnOfKept(output: FileId): void {
    warn(
      `${this.#workspace.files.label(output)} was changed or replaced after rscons made it, so its command found it ` +
        "in place. To have it made afresh, delete it and build.",
    );
  }

  /** Undefined also where the command prints its depfile. */
  get #depfilePath(): string | undefined {
    return this.#depfile === "-" ? undefined : this.#depfile;
  }

  #makeFolders(): void {
    const { step, recorder } = this, { files, outputFolders } = this.#workspace, depfile = this.#depfilePath;
    for (const output of step.outputs) {
      const path = files.names[output];
      for (let folder = parentOf(path); !outputFolders.has(folder); folder = parentOf(folder)) {
        outputFolders.add(folder);
      }
      if (this.#outputs.absent.has(output)) recorder.makeFolder(step, parentOf(path));
    }
    if (depfile !== undefined && parentOf(depfile) !== parentOf(step.label)) {
      recorder.makeFolder(step, parentOf(depfile));
    }
  }

  /** Looks at what the step left, and gives each output as it goes on record: a symbolic link stands for itself. */
  #inspectOutputs(): FileId[] {
    const { files, records, graph, disk } = this.#workspace;
    return this.step.outputs.map((output) => {
      const path = files.names[output], kind = disk.kind(path, false);
      files.refresh(output);
      for (const other of graph.aliases.othersOf(output)) files.refresh(other);
      if (kind === FileKind.Folder && this.#outputs.absent.has(output)) records.noteFolders([output]);
      if (kind !== FileKind.Link) return output;
      const link = files.id(LINK_ITSELF + path);
      files.refresh(link);
      return link;
    });
  }
}
