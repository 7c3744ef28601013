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

/** The tests to run, and the other steps to build. */
function choose(engine: Engine, filter: string | undefined): { tests: DeclaredTest[]; steps: Step[] } {
  const { graph, options } = engine;
  // The steps of a task that runs beside others wait for its own build, which never takes in a test.
  for (const step of graph.withheld) if (step.onRequest) graph.withheld.delete(step);
  graph.prepare(0);
  const all = declaredTests(engine);
  if (all.length === 0) throw new RsconsError("There are no tests. Declare one with e.Test(name, command).");
  const tests = filter === undefined ? all : filterTests(all, filter);
  const offered = (steps: Step[]): Step[] => steps.filter((step) => !graph.withheld.has(step));
  if (options.targets.length === 0) return { tests, steps: filter === undefined ? offered(engine.unbuilt()) : [] };
  const steps = selectTargets(engine, offered(graph.steps));
  return { tests: testsOfTargets(tests, steps, engine), steps };
}

function report(results: readonly TestResult[], junit: string | undefined, summarize: boolean): void {
  if (summarize) stdout.line(summaryOf(results));
  if (junit !== undefined) writeJunit(junit, results);
}

/** One build holds the tests and their programs, so that no test waits for the program of another. */
async function buildAndReport(
  project: Project,
  tests: Step[],
  others: Step[],
  junit: string | undefined,
): Promise<void> {
  const { engine } = project, { listeners } = engine, listener = new TestResults(engine);
  listeners.push(listener);
  // Any other error is yet to be printed, and so is the last line.
  let summarize = true;
  try {
    await project.build(0, { chosen: others.concat(tests) });
  } catch (error) {
    summarize = error instanceof ReportedError;
    throw error;
  } finally {
    listeners.splice(listeners.indexOf(listener), 1);
    if (!engine.options.dryRun) report(tests.map((step) => listener.of(step)), junit, summarize);
  }
}

export async function runTests(project: Project, request: TestRequest): Promise<void> {
  const { engine } = project, undoers: (() => void)[] = [];
  await project.buildsEnded();
  const chosen = engine.inRoot(() => choose(engine, request.filter));
  if (request.list) return stdout.line(chosen.tests.map(({ title }) => title).join("\n"));
  const tests = withNeededTests(chosen.tests, engine);
  const prepare = (test: DeclaredTest): void => {
    try {
      undoers.push(prepareTest(test, request));
    } catch (error) {
      throw engine.graph.located(error, test.step.node);
    }
  };
  try {
    engine.inRoot(() => tests.forEach(prepare));
    await buildAndReport(project, tests.map(({ step }) => step.node), chosen.steps, request.junit);
  } finally {
    for (const undo of undoers) undo();
  }
}
