import type { Files } from "../../engine/files/files.ts";
import type { Step } from "../../engine/graph/step.ts";
import { quoteWord } from "../../system/process/shell_words.ts";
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
  const names = listed(paths), one = paths.length === 1;
  switch (fault) {
    case "untracked":
      return [
        `read ${names}, which ${one ? "is not one of" : "are not among"} its inputs.`,
        paths.length > MOST_DECLARED ? "Add to its variables: TRACE_INPUTS: true" : call("depends", step, paths, files),
      ];
    case "unordered":
      return [
        `read ${names} without waiting for the step that makes ${one ? "it" : "them"}${
          one && paths[0] === maker!.label ? "" : `, ${maker!.label}`
        }.`,
        call("depends", step, paths, files),
      ];
    case "undeclared":
      return [
        `wrote ${names}, which ${one ? "is not one of" : "are not among"} its outputs.`,
        call("produces", step, paths, files),
      ];
    case "trespassing":
      return [
        `changed ${names}, which ${
          maker ? `the step for ${maker.label} makes` : "may hold what no step can make again"
        }.`,
        "Have it write to a file of its own.",
      ];
  }
}
