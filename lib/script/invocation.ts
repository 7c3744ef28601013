import type { Engine, EngineOptions } from "../engine/engine.ts";
import type { Param } from "./types.ts";

/** A task as the command line names it. */
export interface RequestedTask {
  name: string;
  params: [name: string, value: string | boolean][];
  /** The word follows a `--name`, whose value it is if that parameter takes one. */
  mayBeValue?: boolean;
  /** It has been read with the script's declarations at hand. */
  settled?: boolean;
  /** `--help` follows it. */
  help?: boolean;
}

/** One run of a script: what the command line, or a call of `run`, asks for. */
export interface Invocation {
  /** A path, a function that stands for a script, or nothing to find the script in the project's root. */
  script: string | undefined | (() => unknown);
  /** What the script gets when it imports "rscons". */
  api: object;
  /** True when another program has called `run`, so that this process is no rscons command. */
  embedded?: boolean;
  engine: EngineOptions;
  tasks: RequestedTask[];
  /** The words after `--`. */
  args: string[];
  variants?: string;
  verbose: boolean;
  explain?: boolean;
  /** "list" loads the script and runs nothing; "graph" runs it as a dry run. */
  mode: "run" | "list" | "graph";
  /** Answers `rscons TASK --help`. */
  onHelp?(task: TaskSummary): void | Promise<void>;
  /** Shows a task's failure while others still run. The run may later end with the same error. */
  onFailure?(error: unknown): void;
  /** Hears of each new engine, before it builds. */
  onEngine?(engine: Engine): void;
  /** Hears the absolute path of each file of the script. */
  onScriptFile?(path: string): void;
  /** Hears of each call of `glob`, with the absolute path of the folder that it ran in. */
  onGlob?(patterns: readonly string[], cwd: string, matches: readonly string[]): void;
}

export interface TaskSummary {
  name: string;
  description?: string;
  params: Param[];
  depends: string[];
}

/** What a script declares. */
export interface ProjectSummary {
  tasks: TaskSummary[];
  variantGroups: { name?: string; variants: { name: string; enabled: boolean }[] }[];
}
