// The seam to the toolchains. All that depends on which program a command runs is asked through these interfaces.
import type { FileId, Files } from "../files/files.ts";
import type { Action } from "./action.ts";
import type { Command, CommandTemplate } from "./command.ts";
import type { StepTraits } from "./traits.ts";

/** What a toolchain sees of a step. */
export interface StepFacts {
  readonly template: CommandTemplate | undefined;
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

/** Finds the inputs that nobody has declared. It reads, and changes nothing. */
export interface InputFinder {
  /** Those that the command names, such as its program. Asked in every build, so finding others is a change. */
  namedInputs(step: StepFacts): readonly FileId[];
  /** The same for a command that a step's function runs. */
  namedInputsOf(command: Command): FileId[];
  /** Those that take work to find, and the paths that would be read if they existed. Asked just before a run. */
  expectedInputs(step: StepFacts, declared: readonly FileId[]): { read: FileId[]; absent: FileId[] };
  /** The folders in which a step with a depfile looks for files. */
  searchedFolders(step: StepFacts): readonly string[];
  /** The files that a run's depfile names. `complete` is false if there is a sign that one was misread. */
  reportedInputs(step: StepFacts, depfile: string): { read: FileId[]; complete: boolean };
  /** Where a step with a depfile, having read these files, may have looked besides. */
  survey(step: StepFacts, read: readonly FileId[]): Survey;
}

/** Knows how tools want to be started. */
export interface CommandStarter {
  /** The words that stand before the step's command. Throws if that program is missing. */
  launcherOf(step: StepFacts): readonly string[];
  /** Whether the launchers met so far send work to other machines, and how many jobs those take; 0 if unknown. */
  remoteCapacity(): { distributes: boolean; jobs: number };
  /** With `bypassCaches`, the step runs for a reason that a launcher's cache cannot see. */
  adapt(step: StepFacts, command: Command, bypassCaches: boolean): Pick<Action, "words" | "env" | "responseFile">;
}

export interface StepTools {
  readonly inputs: InputFinder;
  readonly starter: CommandStarter;
}

/** What a toolchain may ask of a build. */
export interface ToolContext {
  readonly files: Files;
  /** The launcher that the command line names. */
  readonly launcher: string | undefined;
  /** Whether tools are to colour their output. */
  readonly color: boolean;
  /** The step that makes a file, by whatever path. */
  makerOf(file: FileId): StepFacts | undefined;
  /** Whether a clean build would find a file here: a step makes it, or it exists and is no obsolete output. */
  isAvailable(file: FileId): boolean;
}

/** Called once in each build, so that what the tools remember lasts for that build. */
export type ToolsFactory = (context: ToolContext) => StepTools;
