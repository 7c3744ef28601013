import type { Engine } from "../engine/engine.ts";
import type { BuildListener } from "../engine/events.ts";
import type { FileId } from "../engine/files/files.ts";
import type { Step } from "../engine/graph/step.ts";

/** dot reads backslashes and HTML entities inside a label. */
function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;").replaceAll("\n", "\\n")}"`;
}

/** Collects the steps of a run as Graphviz DOT: files are nodes, and an arrow leads from an input to what it makes. */
export class DotGraph {
  readonly #nodes = new Map<string, { id: string; style?: string }>();
  readonly #edges = new Map<string, string>();

  listenerFor(engine: Engine): BuildListener {
    const steps: Step[] = [];
    return {
      buildStarted: (all) => all.forEach((step) => steps.push(step)),
      stepAdded: (step) => void steps.push(step),
      buildEnded: (needsOf) => steps.splice(0).forEach((step) => this.#add(engine, step, needsOf(step))),
    };
  }

  text(): string {
    return [
      "digraph rscons {",
      "  rankdir=LR;",
      '  node [shape=box, fontname="sans-serif", fontsize=10, height=0.25];',
      ...[...this.#nodes].map(([label, { id, style }]) => `  ${id} [label=${quoted(label)}${style ?? ""}];`),
      ...[...this.#edges].map(([edge, style]) => `  ${edge}${style && ` [style=${style}]`};`),
      "}",
    ].join("\n");
  }

  #add({ files }: Engine, step: Step, needs: readonly Step[]): void {
    if (step.duplicateOf) return;
    const node = (file: FileId): { id: string; style?: string } => {
      const label = files.label(file);
      if (!this.#nodes.has(label)) this.#nodes.set(label, { id: `n${this.#nodes.size}` });
      return this.#nodes.get(label)!;
    };
    const edge = (from: FileId, to: FileId, style: string): void => {
      const key = `${node(from).id} -> ${node(to).id}`;
      if (!this.#edges.has(key)) this.#edges.set(key, style);
    };
    for (const source of step.sources) edge(source, step.target, "");
    for (const input of step.depends) edge(input, step.target, "dashed");
    for (const earlier of step.after) edge(earlier, step.target, "dotted");
    // What the engine found out for itself, such as a library of this build that LIBS names.
    const declared = new Set([...step.sources, ...step.depends, ...step.after]);
    for (const { target, outputs } of needs) {
      if (![target, ...outputs].some((output) => declared.has(output))) edge(target, step.target, "dashed");
    }
    for (const output of [step.target, ...step.outputs]) {
      node(output).style = `, style=filled, fillcolor="#dbe9f6"${files.isPath(output) ? "" : ", shape=ellipse"}`;
      if (output !== step.target) edge(step.target, output, "bold");
    }
  }
}
