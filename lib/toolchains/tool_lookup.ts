import { type CommandTemplate, SOURCES } from "../engine/graph/command.ts";
import { NONE } from "../engine/graph/step.ts";
import type { StepFacts, ToolStore } from "../engine/graph/tools.ts";
import { innermost, type Invocation } from "./invocations.ts";
import { KnownTools, type Tool } from "./known_tools.ts";

/** Tells which tool each command of a build runs, looking once for each way that one is named. */
export class ToolLookup {
  readonly known: KnownTools;
  readonly #ofTemplate = new WeakMap<CommandTemplate, Tool[]>();
  readonly #ofName = new Map<string, Tool>();

  constructor(store: ToolStore) {
    this.known = KnownTools.of(store);
  }

  /** One for each of the step's commands. */
  ofStep({ template, traits: { compiles, links, archives } }: StepFacts): readonly Tool[] {
    if (!template) return NONE;
    let tools = this.#ofTemplate.get(template);
    if (!tools) {
      // A line for the shell may run anything beside its tool.
      const { commands, options: { cwd, env } } = template,
        isTool = (compiles || links || archives) && commands.length === 1;
      this.#ofTemplate.set(template, tools = commands.map((words) => this.of({ words, cwd, env }, isTool)));
    }
    return tools;
  }

  of(given: Invocation, isTool: boolean): Tool {
    const { words: [name = "", ...args], cwd, env } = innermost(given), key = JSON.stringify([name, cwd, env, isTool]);
    let tool = this.#ofName.get(key);
    if (!tool) this.#ofName.set(key, tool = this.known.identify({ words: [name, SOURCES], cwd, env }, isTool));
    return { ...tool, words: tool.words.flatMap((word) => word === SOURCES ? args : word) };
  }
}
