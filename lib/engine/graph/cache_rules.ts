// The seam to the cache: where it is, and what the layers above know of which results may be used again.
import type { FileId } from "../files/files.ts";
import type { Step } from "./step.ts";
import type { ToolContext } from "./tools.ts";

/** What a script, the command line or the environment has said about the cache. */
export interface CacheSettings {
  /** Absolute. */
  readonly dir?: string;
  readonly maxBytes?: number;
  readonly url?: string;
  readonly readOnly?: boolean;
}

/** What a step's result depends on besides files, as far as that is known before it runs. */
export interface CacheTerms {
  /** Stands for the command less its target and sources, and for all else that steers it. */
  readonly command: string;
  /** The result would differ in another folder. */
  readonly needsFolder: boolean;
  /** The result would differ if the build directory had another name. */
  readonly needsBuildDir: boolean;
}

/** A run that has succeeded. */
export interface FinishedRun {
  /** All the inputs on its record. */
  readonly inputs: readonly FileId[];
  /** Each file that it wrote, with one character for each byte. */
  readonly written: readonly string[];
  /** When it began and ended, in milliseconds since 1970. */
  readonly began: number;
  readonly ended: number;
}

/** What a run has shown besides. */
export interface LaterTerms extends Omit<CacheTerms, "command"> {
  /** Paths that it may have read or asked for, and that its record leaves out. */
  readonly sought: readonly string[];
}

/** A text in place of terms says why the step is left out of the cache. */
export interface CacheRules {
  /** Undefined for a step of a kind that nobody expects there. */
  before(step: Step): CacheTerms | string | undefined;
  /** The files that a program from outside the build loads; none for any other file. */
  librariesOf(path: string): string[];
  after(step: Step, run: FinishedRun): LaterTerms | string;
  /** The step's result has come from the cache. */
  restored(step: Step): void;
}

export interface CacheServerAccess {
  /** With no credentials, and no closing slash. */
  readonly url: string;
  /** The value of that header. */
  readonly authorization: string | undefined;
  readonly client: Deno.HttpClient | undefined;
  readonly readOnly: boolean;
}

export interface CacheSetup {
  readonly folder: string;
  readonly maxBytes: number;
  /** Nothing is written to the folder. */
  readonly readOnly: boolean;
  readonly server: CacheServerAccess | undefined;
  /** A result that holds one of these texts is never stored. */
  readonly secrets: readonly string[];
  rulesFor(context: ToolContext): CacheRules;
}
