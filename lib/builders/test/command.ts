// Turns a test's command into words, and finds the built files that those name.
import type { FileId } from "../../engine/files/files.ts";
import { asArgument, CommandTemplate } from "../../engine/graph/command.ts";
import { BuildStep } from "../../env/steps/build_step.ts";
import { Expander } from "../../env/vars/expander.ts";
import { expandShellTemplate } from "../../env/vars/shell_template.ts";
import { RsconsError } from "../../system/errors.ts";
import { absolutePath, childOf, isAbsolutePath } from "../../system/fs/paths.ts";
import { quoteCommand } from "../../system/process/shell_words.ts";
import type { DeclaredTest } from "./declaration.ts";

/** A built file as the test's command has to spell it. */
function spelling({ cwd, step: { files } }: DeclaredTest, file: FileId, isProgram: boolean): string {
  const path = files.names[file];
  if (cwd !== undefined) return absolutePath(path, files.root);
  return isProgram && !path.includes("/") ? `./${path}` : asArgument(path);
}

/** The file at the path that a word gives, if a step makes it. A test's log counts as none. */
function builtFileAt({ cwd = ".", step }: DeclaredTest, word: string): FileId | undefined {
  if (word === "") return undefined;
  const rooted = step.rooted(word);
  const file = step.files.path(rooted !== word || isAbsolutePath(word) ? rooted : childOf(cwd, word));
  const maker = step.scope.engine.graph.producerOf(file);
  return maker && !maker.onRequest && !maker.traits.folder ? file : undefined;
}

function listedWords(test: DeclaredTest, command: readonly (string | BuildStep)[], expander: Expander): string[] {
  const parts = command.flatMap((part): (string | BuildStep)[] =>
    typeof part === "string" ? expander.words(part) : [part]
  );
  return parts.map((part, i) => {
    if (part instanceof BuildStep) return spelling(test, part.node.target, i === 0);
    // A word that starts with "^/" and names no built file may be a regular expression.
    const file = i === 0 || part[0] === "^" ? builtFileAt(test, part) : undefined;
    return file === undefined ? part : spelling(test, file, i === 0);
  });
}

function bodyOf(test: DeclaredTest, args: readonly string[]): { body: string | string[]; script?: string } {
  const { command } = test, expander = new Expander(test.step);
  if (typeof command !== "string") return { body: [...listedWords(test, command, expander), ...args] };
  // The path of a built program needs no shell, whatever is in it.
  const program = builtFileAt(test, command);
  if (program !== undefined) return { body: [spelling(test, program, true), ...args] };
  const { text, script } = expandShellTemplate(command, expander);
  const withArgs = (line: string): string => args.length === 0 ? line : `${line.trimEnd()} ${quoteCommand(args)}`;
  return { body: withArgs(text), script: script && withArgs(script) };
}

/** The command with `args` at its end, and the built files that it names. */
export function testCommandOf(
  test: DeclaredTest,
  args: readonly string[],
): { template: CommandTemplate; built: FileId[] } {
  const { cwd, env, timeoutSeconds } = test, { body, script } = bodyOf(test, args);
  if (body.length === 0) throw new RsconsError(`Test: the command of '${test.name}' is empty.`);
  // A pass means the opposite once this changes, so it is part of the identity.
  const environment = test.shouldFail ? { shouldFail: "true" } : undefined;
  const traced = test.step.node.traits.tracesInputs || undefined;
  const template = new CommandTemplate(body, { script, cwd, env, timeoutSeconds, environment, traced });
  return { template, built: template.commands.flat().flatMap((word) => builtFileAt(test, word) ?? []) };
}
