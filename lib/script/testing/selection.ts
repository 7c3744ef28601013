import { testCommandOf } from "../../builders/test/command.ts";
import { type DeclaredTest, declaredTestOf } from "../../builders/test/declaration.ts";
import type { Engine } from "../../engine/engine.ts";
import type { Step } from "../../engine/graph/step.ts";
import { StepState } from "../../engine/graph/step_states.ts";
import { RsconsError } from "../../system/errors.ts";
import { compileName, expandBraces } from "../../system/fs/glob_pattern.ts";
import { didYouMean } from "../../system/suggest.ts";

const fullNameOf = ({ name, suite }: DeclaredTest): string => suite === undefined ? name : `${suite}/${name}`;

/** Every test, in the order declared. Those that share a name get their environment's in their title. */
export function declaredTests({ graph, states }: Engine): DeclaredTest[] {
  const tests = graph.steps.flatMap((step) => states.of(step) === StepState.Dropped ? [] : declaredTestOf(step) ?? []);
  for (const namesakes of Map.groupBy(tests, ({ name }) => name).values()) {
    if (namesakes.length > 1) { for (const test of namesakes) test.title = fullNameOf(test); }
  }
  return tests;
}

/** A test's name is no path: `*` matches a slash, and a leading dot. */
function matcherFor(filter: string): (name: string) => boolean {
  const patterns = expandBraces(filter).map((pattern) => compileName(`/${pattern}`));
  return (name) =>
    name === filter || patterns.some((each) => typeof each === "string" ? each === `/${name}` : each.test(`/${name}`));
}

export function filterTests(tests: readonly DeclaredTest[], filter: string): DeclaredTest[] {
  const matches = matcherFor(filter), found = tests.filter((test) => matches(test.name) || matches(fullNameOf(test)));
  if (found.length > 0) return found;
  const hint = didYouMean(filter, tests.map(({ name }) => name)) || " `rscons test --list` names them.";
  throw new RsconsError(`No test matches '${filter}'.${hint}`);
}

/** The steps that make what a test names. */
function makersFor({ step: { node } }: DeclaredTest, { graph }: Engine): Step[] {
  return [...node.sources, ...node.depends, ...node.after].flatMap((file) => graph.producerOf(file) ?? []);
}

/** Under `-t`: the tests that name one of the chosen targets. */
export function testsOfTargets(
  tests: readonly DeclaredTest[],
  targets: readonly Step[],
  engine: Engine,
): DeclaredTest[] {
  const chosen = new Set(targets);
  const found = tests.filter((test) => {
    const built = testCommandOf(test, []).built.map((file) => engine.graph.producerOf(file)!);
    return [...makersFor(test, engine), ...built].some((maker) => chosen.has(maker));
  });
  if (found.length > 0) return found;
  engine.checkTargets();
  throw new RsconsError(`No test uses ${engine.options.targets.join(" or ")}. To choose tests by name, use --filter.`);
}

/** These tests, and those that they depend on. The latter may write what the former read. */
export function withNeededTests(tests: readonly DeclaredTest[], engine: Engine): DeclaredTest[] {
  const all = new Set(tests);
  for (const test of all) {
    for (const needed of makersFor(test, engine).flatMap((maker) => declaredTestOf(maker) ?? [])) {
      needed.step.node.setTraits({ writesOnlyOutputs: false });
      all.add(needed);
    }
  }
  return [...all];
}
