// Turns a builder's `command` or `run` into what the engine runs.
import type { Files } from "../../engine/files/files.ts";
import {
  asArgument,
  type CommandTemplate,
  DEPFILE,
  type Identity,
  type RunSettings,
  SOURCES,
  TARGET,
} from "../../engine/graph/command.ts";
import type { JobControl, Step as Node, StepFunction } from "../../engine/graph/step.ts";
import { messageOf, RsconsError } from "../../system/errors.ts";
import { wrongArgument } from "../../system/expect.ts";
import { fingerprint } from "../../system/fs/hash.ts";
import { HEADER_PATH_VARIABLES } from "../../toolchains/default_vars.ts";
import { templateForTools } from "../../toolchains/tools.ts";
import { isWords } from "../arguments.ts";
import type { Builder, OneOrMany, Step, VarValue } from "../types.ts";
import { asTemplate, Expander, Literal, soleReference, type VarSource } from "../vars/expander.ts";
import { isPlain, shellProgramIn } from "../vars/shell_quoting.ts";
import { expandShellProgram, expandShellTemplate } from "../vars/shell_template.ts";
import { isBuiltIn } from "./built_in.ts";
import type { CallVars } from "./call_vars.ts";
import { pathsFrom } from "./command_folder.ts";

/** What planning needs of a step. */
export interface PlannableStep extends Step, VarSource {
  readonly node: Node;
  readonly files: Files;
  readonly callVars: CallVars;
  readonly redirection: { stdout?: string; depfile?: string } | undefined;
  readonly runSettings: RunSettings | undefined;
  readonly hasOwnVars: boolean;
  lookUp(name: string, markers?: Record<string, Literal>): VarValue | Literal;
  perform(job: JobControl): Promise<unknown>;
}

const withHeaderPath = new WeakSet<CommandTemplate>();

/** Whether a command is handed the folders where headers are sought, and so may read generated ones. */
export function getsHeaderPath(template: CommandTemplate): boolean {
  return withHeaderPath.has(template);
}

/** Thrown where an expansion cannot be shared between steps. */
const DIFFERS_BY_STEP = Symbol();
const MARKERS: Record<string, Literal> = {
  __proto__: null!,
  _TARGET: new Literal([TARGET]),
  _SOURCES: new Literal([SOURCES]),
  _DEPFILE: new Literal([DEPFILE]),
};

/** The variables that name a step's redirections, by paths in the project. */
const REDIRECTIONS: Record<string, "stdout" | "depfile"> = { CMD_STDOUT: "stdout", CMD_DEPFILE: "depfile" };

/** A command that is one reference stands for that variable's value, be it a list or a line for the shell. */
function followed(command: OneOrMany<string>, source: VarSource): OneOrMany<string> {
  for (let depth = 0; typeof command === "string" && depth < 100; depth++) {
    const name = soleReference(command);
    if (name === undefined) return command;
    const given = source.lookUp(name), value = typeof given === "function" ? source.call(given) : given;
    if (typeof value !== "string") return isWords(value) && shellProgramIn([value].flat()) >= 0 ? value : [command];
    command = value;
  }
  return command;
}

function hasNameToQuote(step: PlannableStep): boolean {
  return Object.keys(MARKERS).map((name) => step.lookUp(name, undefined))
    .some((value) => value instanceof Literal && !value.words.every(isPlain));
}

function expand(step: PlannableStep, command: OneOrMany<string>, perStep: boolean): CommandTemplate {
  const cwd = step.runSettings?.cwd;
  const fromCwd = cwd === undefined ? (path: string): string => path : pathsFrom(cwd, step.files.root);
  const asArguments = (paths: readonly string[]): Literal =>
    new Literal(paths.map((path) => path === "-" ? path : asArgument(fromCwd(path))));
  let inShell = false;
  const source: VarSource = {
    lookUp(name) {
      const redirected = cwd === undefined ? undefined : step.redirection?.[REDIRECTIONS[name]];
      if (redirected !== undefined) return asArguments([redirected]);
      const isMarked = !inShell && cwd === undefined, value = step.lookUp(name, isMarked ? MARKERS : undefined);
      return !isMarked && value instanceof Literal && name in MARKERS ? asArguments(value.words) : value;
    },
    call(value) {
      if (!perStep) throw DIFFERS_BY_STEP;
      return step.call(value);
    },
    rooted(path) {
      const rooted = step.rooted(path);
      return rooted === path ? path : fromCwd(rooted);
    },
  };
  let template = followed(command, source);
  const expander = new Expander(source), programAt = typeof template === "string" ? -1 : shellProgramIn(template);
  inShell = typeof template === "string";
  if ((inShell || programAt >= 0) && !perStep) throw DIFFERS_BY_STEP;
  if (typeof template !== "string" && programAt >= 0 && hasNameToQuote(step)) {
    inShell = true;
    template = template.with(programAt, asTemplate(expandShellProgram(template[programAt], expander)));
  }
  const line = typeof template === "string" ? expandShellTemplate(template, expander) : undefined;
  const body = line?.text ?? expander.words(template);
  if (body.length === 0) throw new RsconsError(`${step.builder}: the command for ${step.target} is empty.`);
  const launcher = step.node.traits.compiles ? expander.variable("LAUNCHER") : undefined;
  const expanded = templateForTools(body, {
    ...step.runSettings,
    script: line?.script,
    stdout: step.redirection?.stdout,
    depfile: step.redirection?.depfile ?? (expander.uses("_DEPFILE") ? DEPFILE : undefined),
    requiresDepfile: step.redirection?.depfile !== undefined,
    launcher: launcher?.length === 1 ? launcher[0] : launcher,
    traced: step.node.traits.tracesInputs || undefined,
  }, step.node.traits);
  if (HEADER_PATH_VARIABLES.some((name) => expander.uses(name))) withHeaderPath.add(expanded);
  return expanded;
}

/** The command is expanded once for all the steps of a builder call that have no variables of their own. */
export function planCommand(step: PlannableStep, builder: Builder): CommandTemplate {
  const command = typeof builder.command === "function" ? builder.command(step) : builder.command;
  if (!isWords(command)) {
    throw wrongArgument(`The command of ${builder.name}`, "a string or a list of strings", command);
  }
  if (step.redirection || step.runSettings || step.hasOwnVars) return expand(step, command, true);
  const { templates } = step.callVars.planning;
  let template = templates.get(command);
  if (template === undefined) {
    try {
      template = expand(step, command, false);
    } catch (error) {
      if (error !== DIFFERS_BY_STEP) throw error;
      template = null;
    }
    templates.set(command, template);
  }
  return template ?? expand(step, command, true);
}

const fingerprints = new WeakMap<Builder, string>();

/** Stands for the text of `run`. A built-in builder's differs between ways of shipping, and its result does not. */
function codeOf(builder: Builder): string | undefined {
  if (isBuiltIn(builder)) return undefined;
  if (!fingerprints.has(builder)) fingerprints.set(builder, fingerprint(String(builder.run).replaceAll("\r", "")));
  return fingerprints.get(builder);
}

export function planFunction(step: PlannableStep, builder: Builder): StepFunction {
  return {
    builder: builder.name,
    run: (job) => step.perform(job),
    identity() {
      if (!builder.key) return undefined;
      const identity: Identity = { builder: builder.name, code: codeOf(builder), key: builder.key(step) };
      if (step.node.traits.tracesInputs) identity.traced = true;
      return JSON.stringify(identity, (_name, value) => {
        if (typeof value === "bigint") return `${value}n`;
        if (value instanceof Map || value instanceof Set) return [...value];
        if (typeof value === "function" || value instanceof RegExp) return String(value);
        if (value instanceof Promise) throw wrongArgument(`The key of ${builder.name}`, "JSON data", messageOf(value));
        return value;
      });
    },
  };
}
