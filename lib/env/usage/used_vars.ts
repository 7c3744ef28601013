import { CallVars } from "../steps/call_vars.ts";
import type { VarValue } from "../types.ts";
import { asTemplate, Literal } from "../vars/expander.ts";
import { concatenated, copyValue } from "../vars/values.ts";
import { LibraryGraph } from "./library_graph.ts";
import { isLinkVariable, isSetVariable, normalWord, type Setting } from "./settings.ts";
import type { Usage } from "./usage.ts";

/** The variables of a step and its objects: those of its builder call, and then what it uses. */
export class UsedVars extends CallVars {
  #graph: LibraryGraph | undefined;
  #forCompiles: Map<string, Setting[]> | undefined;
  #forLinks: Map<string, Setting[]> | undefined;

  constructor(readonly base: CallVars, readonly usage: Usage) {
    super(base.scope, base.overrides ?? {});
  }

  override names(): string[] {
    return [...new Set([...this.base.names(), ...this.#settings("").keys()])];
  }

  override lookUp(name: string): VarValue | Literal {
    return this.applyTo(name, this.base.lookUp(name));
  }

  /** A variable's value with what the step uses. */
  applyTo<T extends VarValue | Literal>(name: string, given: T): T | VarValue {
    const settings = this.#settings(name).get(name);
    if (!settings) return given;
    const lastSet = settings.findLastIndex(({ value }) => !Array.isArray(value));
    const start = lastSet >= 0
      ? settings[lastSet].value
      : given instanceof Literal
      ? undefined
      : copyValue(name, given);
    if (lastSet === settings.length - 1) return start;
    const words = settings.slice(lastSet + 1).flatMap(({ value }) => value as string[]);
    if (!Array.isArray(start) && typeof start !== "function") return isSetVariable(name) ? [...new Set(words)] : words;
    return concatenated(start, isSetVariable(name) ? this.#newWords(name, start, words) : words);
  }

  #newWords(name: string, present: VarValue, words: readonly string[]): string[] {
    const { scope } = this, { root } = scope.engine.files;
    const known = new Set(
      new CallVars(scope, { ...this.overrides, [name]: present }).words(`\${${name}}`)
        .map((word) => asTemplate(normalWord(scope, name, word, root))),
    );
    return [...new Set(words)].filter((word) => !known.has(word));
  }

  /** Those of the kind that `name` is of. Only a link asks for a link's, which take a walk over all its libraries. */
  #settings(name: string): Map<string, Setting[]> {
    const graph = LibraryGraph.of(this.scope.engine);
    if (graph !== this.#graph) this.#forCompiles = this.#forLinks = undefined;
    this.#graph = graph;
    return isLinkVariable(name)
      ? this.#forLinks ??= Map.groupBy(graph.linkSettings(this.usage), ({ name }) => name)
      : this.#forCompiles ??= Map.groupBy(graph.compileSettings(this.usage), ({ name }) => name);
  }
}
