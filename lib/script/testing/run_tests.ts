import type { DeclaredTest } from "../../builders/test/declaration.ts";
import { prepareTest, type TestSettings } from "../../builders/test/run.ts";
import type { Engine } from "../../engine/engine.ts";
import type { Step } from "../../engine/graph/step.ts";
import { selectTargets } from "../../engine/schedule/selection.ts";
import { writeJunit } from "../../report/tests/junit.ts";
import { summaryOf, type TestResult, TestResults } from "../../report/tests/results.ts";
import { ReportedError, RsconsError } from "../../system/errors.ts";
import { stdout } from "../../system/output.ts";
import type { Project } from "../project/project.ts";
import { declaredTests, filterTests, testsOfTargets, withNeededTests } from "./selection.ts";

export interface TestRequest extends TestSettings {
  readonly filter: string | undefined;
  /** An absolute path. */
  readonly junit: string | undefined;
  readonly list: boolean;
}

/** The tests to run, and the other steps to build; no steps stands for all. */
function choose(engine: Engine, filter: string | undefined): { tests: DeclaredTest[]; steps?: Step[] } {
  const { graph, options } = engine;
  graph.prepare(0);
  const all = declaredTests(engine);
  if (all.length === 0) throw new RsconsError("There are no tests. Declare one with e.Test(name, command).");
  const tests = filter === undefined ? all : filterTests(all, filter);
  if (options.targets.length === 0) return { tests, steps: filter === undefined ? undefined : [] };
  const steps = selectTargets(engine, graph.steps);
  return { tests: testsOfTargets(tests, steps, engine), steps };
}

function report(results: readonly TestResult[], junit: string | undefined, summarize: boolean): void {
  if (summarize) stdout.line(summaryOf(results));
  if (junit !== undefined) writeJunit(junit, results);
}

/** Runs the tests in one build with their programs, so that none waits for the program of another. */
export async function runTests(project: Project, request: TestRequest): Promise<void> {
  const { engine } = project, { listeners, graph } = engine;
  await project.buildsEnded();
  const chosen = engine.inRoot(() => choose(engine, request.filter));
  if (request.list) return stdout.line(chosen.tests.map(({ title }) => title).join("\n"));
  const tests = withNeededTests(chosen.tests, engine), steps = tests.map(({ step }) => step.node);
  const results = new TestResults(engine);
  using cleanUp = new DisposableStack();
  engine.inRoot(() => {
    for (const test of tests) {
      try {
        cleanUp.defer(prepareTest(test, request));
      } catch (error) {
        throw graph.located(error, test.step.node);
      }
    }
  });
  engine.chosen = chosen.steps?.concat(steps);
  listeners.push(results);
  // Any other error is yet to be printed, and so is the last line.
  let summarize = true;
  try {
    await project.build(0);
  } catch (error) {
    summarize = error instanceof ReportedError;
    throw error;
  } finally {
    engine.chosen = undefined;
    listeners.splice(listeners.indexOf(results), 1);
    if (!engine.options.dryRun) report(steps.map((step) => results.of(step)), request.junit, summarize);
  }
}
