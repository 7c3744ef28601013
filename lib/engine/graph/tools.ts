// The seam to the toolchains. All that depends on which program a command runs is asked through these interfaces.
import type { FileId, Files } from "../files/files.ts";
import type { Action, ActionResult } from "./action.ts";
import type { Command, CommandTemplate } from "./command.ts";
import type { StepTraits } from "./traits.ts";

/** What a toolchain sees of a step. */
export interface StepFacts {
  readonly template: CommandTemplate | undefined;
  readonly function: { readonly builder: string } | undefined;
  readonly traits: StepTraits;
  readonly sources: readonly FileId[];
  readonly outputs: readonly FileId[];
}

/** Where a command looked for files. */
export interface Sightings {
  /** Listings of the folders where something was sought and is absent. */
  watched: Set<FileId>;
  /** What is present at the places sought, whether or not the command read it. */
  present: Set<FileId>;
}

export interface Survey extends Sightings {
  /** The paths where a file may have been found and yet be in no depfile. */
  asked: Set<string>;
}

/** How one run of a step's own command comes to tell of the files that its depfile leaves out. */
export interface InputList {
  /** These go at the end of the command, and are no part of its identity. */
  readonly options: readonly string[];
  /** A launcher's cache would not see those files. */
  readonly bypassCaches: boolean;
  /** Called once the command has succeeded, with what it wrote to the list's path. */
  read(text: string | undefined): FileId[];
}

/** Finds the inputs that nobody has declared. It reads, and changes nothing. */
export interface InputFinder {
  /** Starts what it has to ask of other programs before the step's command can run. A promise tells that it is not done. */
  askAhead?(step: StepFacts): Promise<unknown> | undefined;
  /** Those that the command names, such as its program. Asked in every build, so finding others is a change. */
  namedInputs(step: StepFacts): readonly FileId[];
  /** The same for a command that a step's function runs. */
  namedInputsOf(command: Command): FileId[];
  /** The folders that the command's own options put on a search path, for headers or libraries. Starts no process. */
  namedFolders(step: StepFacts): readonly FileId[];
  /** Those that take work to find, and the paths that would be read if they existed. Asked just before a run. */
  expectedInputs(step: StepFacts, declared: readonly FileId[]): { read: FileId[]; absent: FileId[] };
  /** For a step that is known to read these files so far. Undefined if there is nothing more to learn. */
  inputList(step: StepFacts, read: readonly FileId[], path: string): InputList | undefined;
  /** The folders in which a step with a depfile looks for files. */
  searchedFolders(step: StepFacts): readonly string[];
  /** For a depfile of "-": takes the list of files out of what the command printed, and leaves the rest to be shown. */
  takePrintedList?(step: StepFacts, printed: Pick<ActionResult, "stdout" | "stderr">): string;
  /** The files that a run's depfile names. `complete` is false if there is a sign that one was misread. */
  reportedInputs(step: StepFacts, depfile: string): { read: FileId[]; complete: boolean };
  /** Where a command, having read these files, may have looked besides. A check hands in the record's `watched`. */
  survey(step: StepFacts, read: readonly FileId[], watched?: readonly FileId[]): Survey;
  /** Whether a named input is the one on record by another path, so that the command does the same. */
  isSameInput(step: StepFacts, before: FileId, now: FileId): boolean;
  /** Whether an output that is not as its step should leave it is one that options imply, and no reason to run. */
  excusesOutput(file: FileId, wasWritten: boolean): boolean;
}

/** Knows how tools want to be started. */
export interface CommandStarter {
  /** The launcher that is set for the step. Throws if that program is missing, and starts no process. */
  launcherOf(step: StepFacts): readonly string[];
  /** The words that stand before the step's command: that launcher, if it takes the step's tool. */
  launcherFor(step: StepFacts): readonly string[];
  /** Whether the launchers met so far send work to other machines, and how many jobs those take; 0 if unknown. */
  remoteCapacity(): { distributes: boolean; jobs: number };
  /** With `bypassCaches`, the step runs for a reason that a launcher's cache cannot see. */
  adapt(step: StepFacts, command: Command, bypassCaches: boolean): Pick<Action, "words" | "env" | "responseFile">;
}

export interface StepTools {
  readonly inputs: InputFinder;
  readonly starter: CommandStarter;
}

/** The outputs of a build, which need not exist yet. */
export interface OutputIndex {
  /** Those with this file name, in any folder. */
  named(name: string): readonly FileId[];
  /** An absolute path with no link among its folders. */
  realPath(path: string): string;
}

/** Where a toolchain keeps what it has learnt, from one run to the next. */
export interface ToolStore {
  /** Absolute. */
  readonly buildDir: string;
  readJson<T>(name: string): T | undefined;
  writeJson(name: string, data: unknown): void;
}

/** What a toolchain may ask of a build. */
export interface ToolContext {
  readonly files: Files;
  readonly outputs: OutputIndex;
  readonly store: ToolStore;
  /** Every step runs under tracing. */
  readonly audits: boolean;
  /** The launcher that the command line names. */
  readonly launcher: string | undefined;
  /** Whether tools are to colour their output. */
  readonly color: boolean;
  /** The step that makes a file, by whatever path. */
  makerOf(file: FileId): StepFacts | undefined;
  /** The undeclared files that the step which makes a file read when it last ran. */
  readForMaking(file: FileId): readonly FileId[];
  /** Whether a clean build would find a file here: a step makes it, or it exists and is no obsolete output. */
  isAvailable(file: FileId): boolean;
}

/** Called once in each build, so that what the tools remember lasts for that build. */
export type ToolsFactory = (context: ToolContext) => StepTools;
