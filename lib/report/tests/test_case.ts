import type { Step } from "../../engine/graph/step.ts";

export type TestVerdict = "passed" | "failed" | "skipped";

/** What the reports know of a test. */
export interface TestCase {
  /** The name that the script gave. */
  readonly name: string;
  /** The name of its environment. */
  readonly suite: string | undefined;
  /** The name that is shown, which includes the suite if another test has the same name. */
  title: string;
  /** Why it runs although nothing has changed. */
  forcedBy?: string;
  /** How its command fared, once that has ended and its log is written. */
  verdict?: TestVerdict;
}

/** The steps that are tests. The target of each is its log. */
export const testCases: WeakMap<Step, TestCase> = new WeakMap();
