import { UsageError } from "../../system/errors.ts";
import { absolutePath } from "../../system/fs/paths.ts";
import { warn } from "../../system/output.ts";
import { platform } from "../../system/platform.ts";
import type { Project } from "../project/project.ts";
import type { Param, Task } from "../types.ts";
import { runTests, type TestRequest } from "./run_tests.ts";

const PARAMS: readonly Param[] = [
  { name: "filter", value: null, takesArg: true, description: "Only the tests whose names match this pattern" },
  { name: "junit", value: null, takesArg: true, description: "Write the results to this file, as JUnit XML" },
  { name: "again", value: false, takesArg: false, description: "Also run the tests that passed and are unchanged" },
  { name: "repeat", value: null, takesArg: true, description: "Run each test this many times, or until it fails" },
  { name: "list", value: false, takesArg: false, description: "Name the tests, and build and run nothing" },
];

function requestOf({ params, args }: Task, project: Project): TestRequest {
  const [filter, junit, repeat] = [params.filter, params.junit, params.repeat]
    .map((value) => typeof value === "string" ? value : undefined);
  if (repeat !== undefined && !/^[1-9]\d*$/.test(repeat)) {
    throw new UsageError(`The parameter '--repeat' of task 'test' needs a whole number above 0, but got '${repeat}'.`);
  }
  if (junit === "") throw new UsageError("The parameter '--junit' of task 'test' needs the name of a file.");
  return {
    args,
    filter,
    junit: junit && absolutePath(platform.slashed(junit), project.root),
    repeat: repeat === undefined ? undefined : Number(repeat),
    again: params.again === true,
    list: params.list === true,
  };
}

/**
 * Declares the task `test`, once the script is loaded. A script's own task of that name stays as it is, unless it has
 * no action and the script has tests: then it only adds to the built-in one.
 */
export function declareTestTask(project: Project): void {
  const own = project.tasks.all.get("test"),
    hasTests = project.engine.graph.steps.some((step) => step.onRequest);
  if (own && (own.actions.length > 0 || !hasTests)) {
    if (hasTests && project.requested.some(({ name }) => name === "test")) {
      warn("the script has its own task 'test', so nothing runs the tests that it declares with Test.");
    }
    return;
  }
  const task = project.tasks.declare("test");
  if (hasTests) task.description ??= "Run the tests";
  task.buildsItself = true;
  for (const param of PARAMS) if (!task.params.has(param.name)) task.addParam(param);
  task.actions.push({ action: (handle) => runTests(project, requestOf(handle, project)) });
}
