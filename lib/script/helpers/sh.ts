import type { OneOrMany } from "../../env/types.ts";
import { describeCallSite } from "../../system/call_site.ts";
import { RsconsError } from "../../system/errors.ts";
import { expect, expectOptions, FLAG, isName, isRecord, isText, type Kind, NAME } from "../../system/expect.ts";
import { absolutePath, workingFolder } from "../../system/fs/paths.ts";
import { FileKind, isExecutable, kindOf } from "../../system/fs/stat.ts";
import { stderr, stdout } from "../../system/output.ts";
import { platform } from "../../system/platform.ts";
import { runForeground } from "../../system/process/foreground.ts";
import { quoteCommand, quoteWord, splitWords } from "../../system/process/shell_words.ts";
import { currentProject } from "../project/current.ts";
import { onlyShown, remembered } from "./effects.ts";
import { guardProgram, refuseUnfinishedWork } from "./unbuilt_targets.ts";

/** Options of `sh`. */
export interface ShOptions {
  /** Report a failure and go on, instead of ending the run. */
  continue?: boolean;
  /** The folder to run in. */
  cwd?: string;
  /** Another spelling of `cwd`. */
  chdir?: string;
  /** Environment variables to add. */
  env?: Record<string, string>;
  /** Return standard output instead of showing it. */
  capture?: boolean;
}

/** How a command ended. */
export interface ShResult {
  /** Whether the exit status is 0. */
  success: boolean;
  /** The exit status; 127 if the program was not found. */
  code: number;
  /** What it printed, with `capture`; otherwise empty. */
  stdout: string;
}

const OPTIONS: Record<keyof ShOptions, Kind> = {
  continue: FLAG,
  cwd: NAME,
  chdir: NAME,
  env: [
    "an object of strings",
    (env) => isRecord(env) && Object.entries(env).every(([name, value]) => /^[^=\0]+$/.test(name) && isText(value)),
  ],
  capture: FLAG,
};
const COMMAND: Kind = [
  "a string, or words that are all strings,",
  (words) => isName((words as unknown[])[0]) && (words as unknown[]).every(isText),
];

interface Command {
  words: readonly string[];
  /** What is started, as far as can be told without running a shell. */
  programs: readonly string[];
  /** As it could be pasted into a shell. */
  text: string;
}

function firstWord(text: string): string[] {
  try {
    return splitWords(text).filter((word) => !/^\w+=/.test(word)).slice(0, 1).map((word) => word.split(/[;|&<>]/)[0]);
  } catch {
    return [];
  }
}

function commandOf(words: readonly string[], cwd = "."): Command {
  const [first] = words, path = platform.slashed(first);
  const isPath = (): boolean =>
    path.includes("/") && isExecutable(absolutePath(path, absolutePath(platform.slashed(cwd), workingFolder())));
  if (words.length > 1 || isPath()) return { words, programs: [first], text: quoteCommand(words) };
  return { words: platform.shell(first), programs: [first, ...firstWord(first)], text: first };
}

function inContext({ text, words }: Command, cwd: string | undefined, env: Record<string, string> = {}): string {
  const settings = Object.entries(env).map(([name, value]) => `${name}=${quoteWord(value)}`).join(" ");
  if (settings) text = `${settings} ${quoteCommand(words)}`;
  return cwd === undefined ? text : `(cd ${quoteWord(cwd)} && ${text})`;
}

function execute(caller: string, words: readonly string[], options: ShOptions): ShResult {
  const { env, capture, cwd = options.chdir } = options;
  const project = currentProject(), command = commandOf(words, cwd);
  const passedOver = { success: true, code: 0, stdout: "" };
  if (project && guardProgram(caller, project, command.programs, cwd)) return passedOver;

  const { code, stdout: output, failure } = remembered(["sh", words, cwd, env, capture, options.continue], () => {
    if (!capture && onlyShown(() => inContext(command, cwd, env))) return { ...passedOver, failure: undefined };
    if (cwd !== undefined && kindOf(cwd) !== FileKind.Folder) {
      throw new RsconsError(`${caller}: there is no folder ${cwd} to run in.`);
    }
    if (project?.missingFolder) {
      throw new RsconsError(
        `${caller}: a dry run cannot capture a command in ${project.missingFolder}, which is missing.`,
      );
    }
    if (project?.invocation.verbose) stdout.line(inContext(command, cwd, env));
    const name = `\`${command.text}\``;
    const result = runForeground(command.words, { name, cwd, env, capture: capture ? "stdout" : undefined });
    project?.configuration.session?.log(`Command: ${command.text}\n${result.stdout}${result.failure ?? ""}`);
    if (result.failure && options.continue) {
      const location = describeCallSite(new Error(), project?.root ?? workingFolder());
      stderr.line(`${location ?? "rscons"}: Command failed: ${result.failure}.`);
    }
    return result;
  });
  if (failure && !options.continue) throw new RsconsError(`Command failed: ${failure}.`);
  return { success: !failure, code, stdout: output };
}

/** What a shell command prints. */
export function captureShell(command: string): string {
  return execute("shell", [command], { capture: true }).stdout;
}

/**
 * Runs a command and waits for it. One string runs in the shell, unless it is the path of an executable file; several
 * words run with no shell. A failure ends the run unless `continue` is set.
 */
export function sh(command: OneOrMany<string>, options?: ShOptions): ShResult;
/** Runs these words as a command, with no shell, and waits for it. Options come last. */
export function sh(...words: string[] | [...string[], ShOptions]): ShResult;
export function sh(...args: unknown[]): ShResult {
  // `sh(command, options)` may be handed no options.
  const hasOptions = isRecord(args.at(-1)) || (args.length === 2 && args[1] === undefined);
  const options = (hasOptions ? args.pop() : undefined) ?? {};
  const words = args.flat() as string[];
  expect("sh", "the command", words, COMMAND);
  expectOptions("sh", options, OPTIONS);
  const project = currentProject();
  if (project) refuseUnfinishedWork("sh", project);
  return execute("sh", words, options);
}
