// Tells apart the progress lines of a source that is compiled more than once.
import type { FileId } from "../../engine/files/files.ts";
import type { Graph } from "../../engine/graph/graph.ts";
import { StepState } from "../../engine/graph/step_states.ts";
import type { BuildStep } from "../../env/steps/build_step.ts";

/** The steps that compile one source: all of them, and by the name of their environment. */
interface Compiles {
  readonly all: BuildStep[];
  readonly byName: Map<string | undefined, BuildStep[]>;
}

/** Filled only when a line is asked for. A source that is compiled once, as most are, has just its step. */
const indexes = new WeakMap<Graph, { bySource: Map<FileId, Compiles | BuildStep>; seen: number }>();

function compilesOf(graph: Graph, source: FileId): Compiles | undefined {
  let index = indexes.get(graph);
  if (!index) {
    indexes.set(graph, index = { bySource: new Map(), seen: 0 });
    // After one edit there is just this one question, and a look at each step answers it sooner than an index.
    if (graph.steps.filter(({ sources }) => sources[0] === source).length < 2) return undefined;
  }
  for (; index.seen < graph.steps.length; index.seen++) {
    const { traits, sources: [first], owner, duplicateOf, parent } = graph.steps[index.seen], step = owner as BuildStep;
    // A step that does a part of another's compile is no rival of that.
    if (!traits.compiles || duplicateOf || (parent?.traits.compiles && parent.sources[0] === first)) continue;
    let known = index.bySource.get(first);
    if (!known) {
      index.bySource.set(first, step);
      continue;
    }
    if ("node" in known) {
      index.bySource.set(first, known = { all: [known], byName: new Map([[known.env.name, [known]]]) });
    }
    const { all, byName } = known;
    all.push(step);
    if (!byName.get(step.env.name)?.push(step)) byName.set(step.env.name, [step]);
  }
  const found = index.bySource.get(source);
  return found && "node" in found ? undefined : found;
}

/** Empty, or in parentheses the name of its environment, which holds the variants, or else the target that it is for. */
export function distinction(step: BuildStep): string {
  const { node, scope } = step, { graph } = scope.engine;
  const isRival = ({ node: other }: BuildStep): boolean =>
    other.target !== node.target && !other.duplicateOf && !other.onRequest &&
    graph.states.of(other) !== StepState.Dropped;
  const compiles = compilesOf(graph, node.sources[0]), { name } = scope.env;
  if (!compiles?.all.some(isRival)) return "";
  if (name !== undefined && !compiles.byName.get(name)?.some(isRival)) return ` (${name})`;
  return ` (for ${(node.movable ? node.parent! : node).label})`;
}
