// Turns a builder's `command` or `run` into what the engine runs.
import { asArgument, CommandTemplate, DEPFILE, type Identity, SOURCES, TARGET } from "../engine/command.ts";
import type { Action } from "../engine/step.ts";
import { messageOf, RsconsError } from "../system/errors.ts";
import { wrongArgument } from "../system/expect.ts";
import { fingerprint } from "../system/hash.ts";
import { isWords } from "./arguments.ts";
import type { BuildStep } from "./build_step.ts";
import { Expander, Literal, soleReference, type Source } from "./expander.ts";
import { expandShellLine } from "./shell_template.ts";
import type { Builder, OneOrMany } from "./types.ts";

/** Thrown where an expansion cannot be shared between steps. */
const DIFFERS_BY_STEP = Symbol();
const MARKERS: Record<string, Literal> = {
  __proto__: null!,
  _TARGET: new Literal([TARGET]),
  _SOURCES: new Literal([SOURCES]),
  _DEPFILE: new Literal([DEPFILE]),
};

/** A command that is one reference stands for that variable's value, be it a list or a line for the shell. */
function followed(command: OneOrMany<string>, source: Source): OneOrMany<string> {
  for (let depth = 0; typeof command === "string" && depth < 100; depth++) {
    const name = soleReference(command);
    if (name === undefined) return command;
    const given = source.lookUp(name), value = typeof given === "function" ? source.call(given) : given;
    if (typeof value !== "string") return [command];
    command = value;
  }
  return command;
}

function expand(step: BuildStep, command: OneOrMany<string>, perStep: boolean): CommandTemplate {
  const asArguments = (value: Literal): Literal =>
    new Literal(value.words.map((path) => path === "-" ? path : asArgument(path)));
  let inShell = false;
  const source: Source = {
    lookUp(name) {
      const value = step.lookUp(name, inShell ? undefined : MARKERS);
      return inShell && value instanceof Literal && name in MARKERS ? asArguments(value) : value;
    },
    call(value) {
      if (!perStep) throw DIFFERS_BY_STEP;
      return step.call(value);
    },
    rooted: (path) => step.rooted(path),
  };
  const template = followed(command, source), expander = new Expander(source);
  inShell = typeof template === "string";
  if (inShell && !perStep) throw DIFFERS_BY_STEP;
  const body = typeof template === "string" ? expandShellLine(template, expander) : expander.words(template);
  if (body.length === 0) throw new RsconsError(`${step.builder}: the command for ${step.target} is empty.`);
  const launcher = step.node.compiles ? expander.variable("LAUNCHER") : undefined;
  return new CommandTemplate(body, {
    stdout: step.redirection?.stdout,
    depfile: step.redirection?.depfile ?? (expander.uses("_DEPFILE") ? DEPFILE : undefined),
    requiresDepfile: step.redirection?.depfile !== undefined,
    launcher: launcher?.length === 1 ? launcher[0] : launcher,
  });
}

/** The command is expanded once for all the steps of a layer that have no variables of their own. */
export function planCommand(step: BuildStep, builder: Builder): CommandTemplate {
  const command = typeof builder.command === "function" ? builder.command(step) : builder.command;
  if (!isWords(command)) {
    throw wrongArgument(`The command of ${builder.name}`, "a string or a list of strings", command);
  }
  if (step.redirection || step.hasOwnVars) return expand(step, command, true);
  const { templates } = step.layer;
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

const codeOfBuilder = new WeakMap<Builder, string | undefined>();

/** A built-in builder's code differs between ways of shipping, and its result does not. */
export function builtIn(builder: Builder): Builder {
  codeOfBuilder.set(builder, undefined);
  return builder;
}

export function isBuiltIn(builder: Builder): boolean {
  return codeOfBuilder.has(builder) && codeOfBuilder.get(builder) === undefined;
}

export function planAction(step: BuildStep, builder: Builder): Action {
  if (!codeOfBuilder.has(builder)) codeOfBuilder.set(builder, fingerprint(String(builder.run).replaceAll("\r", "")));
  return {
    builder: builder.name,
    run: (running) => step.perform(running),
    identity() {
      if (!builder.key) return undefined;
      const identity: Identity = { builder: builder.name, code: codeOfBuilder.get(builder), key: builder.key(step) };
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
