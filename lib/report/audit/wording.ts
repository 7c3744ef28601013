import type { Files } from "../../engine/files/files.ts";
import type { Step } from "../../engine/graph/step.ts";
import { quoteWord } from "../../system/process/shell_words.ts";
import { isKeptByGit } from "../../system/process/tracing/background_files.ts";
import { testCases } from "../tests/test_case.ts";
import type { Finding } from "./findings.ts";

const NAMED = 5;
/** A step that reads more hidden files than this is better traced than told of each. */
const MOST_DECLARED = 20;

function listed(paths: readonly string[]): string {
  const named = paths.slice(0, NAMED).map(quoteWord).join(", ");
  return paths.length > NAMED ? `${named} and ${paths.length - NAMED} more` : named;
}

/** A line for the body of the step's environment. */
function call(method: string, step: Step, paths: readonly string[], files: Files): string {
  const literal = (path: string): string => JSON.stringify(path.startsWith("^") ? `./${path}` : path);
  // A phony target of one environment among several has its build root after its name.
  const target = files.isPath(step.target)
    ? literal(step.label)
    : `{ phony: ${JSON.stringify(step.label.replace(/ \([^()]*\)$/, ""))} }`;
  return `e.${method}(${[target, ...paths.map(literal)].join(", ")});`;
}

/** What a step did wrong, as a sentence less its subject, and what cures it. */
export function describeFinding({ step, fault, paths, maker }: Finding, files: Files): [string, string] {
  const names = listed(paths), one = paths.length === 1, notAmong = one ? "is not one of" : "are not among";
  const produces = call("produces", step, paths, files);
  const depends = testCases.has(step)
    ? `Add to its options: data: ${JSON.stringify(paths)}`
    : call("depends", step, paths, files);
  switch (fault) {
    case "untracked": {
      const cure = paths.length > MOST_DECLARED || paths.some(isKeptByGit)
        ? "Add to its variables: TRACE_INPUTS: true"
        : depends;
      return [`read ${names}, which ${notAmong} its inputs.`, cure];
    }
    case "unordered": {
      const which = one && paths[0] === maker!.label ? "" : `, ${maker!.label}`;
      return [`read ${names} without waiting for the step that makes ${one ? "it" : "them"}${which}.`, depends];
    }
    case "undeclared":
      return [`wrote ${names}, which ${notAmong} its outputs.`, produces];
    case "amended":
      return [
        `wrote to ${names}, which ${notAmong} its outputs.`,
        `${produces} // Only if nothing there is yours: outputs get deleted.`,
      ];
    case "trespassing": {
      const whose = maker ? `the step for ${maker.label} writes` : "the build takes for a source";
      return [`wrote to ${names}, which ${whose}.`, "Have it write to a file of its own."];
    }
  }
}
