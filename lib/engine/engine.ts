import { RsconsError } from "../system/errors.ts";
import { absolutePath, workingFolder } from "../system/fs/paths.ts";
import { CLOCK_SLACK_MS, FileKind } from "../system/fs/stat.ts";
import { platform } from "../system/platform.ts";
import { sleep } from "../system/sleep.ts";
import { didYouMean } from "../system/suggest.ts";
import { Build } from "./build.ts";
import { type Machine, realMachine, removerFor } from "./build_mode.ts";
import { Leftovers } from "./check/leftovers.ts";
import { clean, distclean, forgetBuilt } from "./clean/clean.ts";
import { replaceTarget } from "./clean/drafts.ts";
import { isLeftoverFolder, removeFolderInTheWay } from "./clean/folders.ts";
import { Ownership } from "./clean/ownership.ts";
import { writeReport } from "./clean/reports.ts";
import { removeTemporaries } from "./clean/temporaries.ts";
import { uninstall } from "./clean/uninstall.ts";
import type { FileId } from "./files/files.ts";
import type { Step } from "./graph/step.ts";
import { StepState } from "./graph/step_states.ts";
import { Section } from "./store/step_record.ts";
import { type EngineOptions, Workspace } from "./workspace.ts";

export type { EngineOptions } from "./workspace.ts";

let lastBuildEnded = -Infinity;

/** Waits until the times of files can tell what this process's last build wrote from what a new run writes. */
export async function outlastPreviousBuild(): Promise<void> {
  const left = lastBuildEnded + CLOCK_SLACK_MS + 1 - Date.now();
  if (left > 0) await sleep(Math.min(left, CLOCK_SLACK_MS + 1));
}

/** The engine as the other layers see it: register steps in `graph`, call `build`, and listen. */
export class Engine extends Workspace {
  building = false;
  /** The files of the state folder that hold this project's configuration. */
  readonly configurationFiles: Set<string> = new Set();
  #latest: Promise<unknown> = Promise.resolve();

  constructor(options: EngineOptions, private readonly machine: Machine = realMachine) {
    super(options, machine.disk);
  }

  /** Builds the steps from `since` on, and what they need. Calls that overlap take turns. */
  build(since = 0): Promise<void> {
    if (this.graph.origin) throw new RsconsError("build() cannot be called during a build; use step.waitFor().");
    const build = this.#latest.then(() => this.#build(since));
    this.#latest = build.catch(() => {});
    return build;
  }

  unbuilt(since = 0): Step[] {
    return this.graph.steps.slice(since).filter((step) => this.states.of(step) === StepState.Registered);
  }

  /** The state of the step that makes a path, which is relative to the working directory. */
  stateOfMaker(path: string): StepState | undefined {
    const step = this.graph.producerOf(this.files.path(absolutePath(platform.slashed(path), workingFolder())));
    return step && this.states.of(step);
  }

  /** Refuses a `-t` that no step of the run has answered to. */
  checkTargets(): void {
    const unmatched = this.options.targets.find((target) => !this.matchedTargets.has(target));
    if (unmatched === undefined) return;
    const hint = didYouMean(unmatched, this.graph.steps.map((step) => step.label));
    throw new RsconsError(`No step makes or compiles '${unmatched}'.${hint}`);
  }

  /** All that a step is known to read, with the folders where a new file could hide one of its headers. */
  inputsOf(step: Step): FileId[] {
    const { records, files } = this, record = records.of(step.key);
    const inputs = [...step.sources, ...step.depends];
    if (!record) return inputs;
    const folders = record.files(Section.Watched).map((listing) => files.id(files.label(listing)));
    return inputs.concat(record.files(Section.OtherInputs), record.discovered(), folders);
  }

  headersOf(step: Step): FileId[] {
    return this.records.of(step.key)?.read() ?? [];
  }

  /** How long the step took when it last ran; 0 if that is not known. */
  lastMilliseconds(step: Step): number {
    return this.records.of(step.key)?.milliseconds ?? 0;
  }

  clean(options?: { stateStays: boolean }): void {
    clean(this, removerFor(this), options);
  }

  distclean(): void {
    distclean(this, removerFor(this), this.configurationFiles);
  }

  /** Returns false if no installed file is on record. */
  uninstall(): boolean {
    return uninstall(this, removerFor(this));
  }

  /** Whether a file is at this path of the project, where rscons has never written one. */
  holdsUnmadeFile(path: string): boolean {
    return this.disk.kind(absolutePath(path, this.options.root)) === FileKind.File &&
      !(this.state.exists() && Ownership.of(this).hasWritten(path));
  }

  /** Whether a folder is there only because of steps that this run does not have. */
  isLeftoverFolder(path: string): boolean {
    return this.state.exists() && this.inRoot(() => isLeftoverFolder(this, path));
  }

  removeLeftoverFolder(path: string): void {
    removeFolderInTheWay(this, removerFor(this), path);
  }

  /** Replaces a running step's target, whole or not at all, with what `write` makes at the path that it is given. */
  replaceTarget(step: Step, write: (draft: string) => void | Promise<void>): Promise<void> {
    return replaceTarget(this, step, write);
  }

  /** Writes a report in the build directory. False, with nothing written, if somebody else's file has its name. */
  writeReport(name: string, text: string): boolean {
    return this.inRoot(() => writeReport(this, name, text));
  }

  /** Notes that a log has just been created in the build directory, so that `distclean` removes it. */
  noteLog(path: string): void {
    this.inRoot(() => Ownership.of(this).noteByIdentity(path));
  }

  /** After a `distclean` that was only shown, lets later tasks show the rebuild. */
  pretendCleaned(): void {
    if (this.state.readOnly && this.state.exists()) forgetBuilt(this);
  }

  async #build(since: number): Promise<void> {
    const isWaiting = (step: Step): boolean => step.rootIndex >= since && this.states.of(step) === StepState.Registered;
    if (!this.chosen && !this.graph.steps.some(isWaiting)) return;
    const before = Deno.cwd();
    Deno.chdir(this.options.root);
    this.building = true;
    try {
      await new Build(this, this.machine, since).run();
    } finally {
      this.building = false;
      Leftovers.discard(this);
      removeTemporaries(this, removerFor(this));
      lastBuildEnded = Date.now();
      Deno.chdir(before);
    }
  }
}
