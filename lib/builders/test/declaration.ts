import type { Step as Node } from "../../engine/graph/step.ts";
import type { EnvScope } from "../../env/scope.ts";
import { BuildStep } from "../../env/steps/build_step.ts";
import { CallVars } from "../../env/steps/call_vars.ts";
import type { Builder, TestOptions } from "../../env/types.ts";
import { type TestCase, testCases } from "../../report/tests/test_case.ts";
import { RsconsError } from "../../system/errors.ts";
import {
  expect,
  expectOptions,
  FLAG,
  isName,
  isRecord,
  isText,
  type Kind,
  NAME,
  wrongArgument,
} from "../../system/expect.ts";
import { fingerprint } from "../../system/fs/hash.ts";
import { workingFolder } from "../../system/fs/paths.ts";
import { define } from "../define.ts";

const DEFAULT_TIMEOUT_SECONDS = 300;
/** File systems allow 255 bytes, and a character takes up to three. */
const LONGEST_LOG_NAME = 70;

const TEST_NAME: Kind = ["a name of one line", (name) => isName(name) && !/[\r\n]/.test(name)];
const OPTIONS: Record<keyof TestOptions, Kind> = {
  timeout: ["a number of seconds above 0", (seconds) => typeof seconds === "number" && seconds > 0],
  cwd: NAME,
  env: [
    "an object of strings",
    (env) => isRecord(env) && Object.entries(env).every(([name, value]) => /^[^=\0]+$/.test(name) && isText(value)),
  ],
  // Checked when it is turned into files.
  data: ["inputs", () => true],
  shouldFail: FLAG,
  exclusive: FLAG,
};

/** All tests are in it, so that an exclusive one can have it to itself. */
const TEST_POOL = { jobs: Infinity };

/** A test as the script declared it. */
export interface DeclaredTest extends TestCase {
  readonly step: BuildStep;
  /** A line for the shell, or words. */
  readonly command: string | readonly (string | BuildStep)[];
  /** A path in the project; undefined for the project's folder. */
  readonly cwd: string | undefined;
  readonly env: Readonly<Record<string, string>> | undefined;
  readonly timeoutSeconds: number;
  readonly shouldFail: boolean;
  /** Set with its command, if that starts a program which this machine cannot run. */
  whyCannotRun?: string;
}

export function declaredTestOf(node: Node): DeclaredTest | undefined {
  return testCases.get(node) as DeclaredTest | undefined;
}

function checkedCommand(command: unknown): DeclaredTest["command"] {
  if (isText(command) && command.trim() !== "") return command;
  const words = [command].flat(Infinity);
  const isWord = (word: unknown): word is string | BuildStep => word instanceof BuildStep || isText(word);
  if (typeof command === "string" || words.length === 0 || !words.every(isWord)) {
    throw wrongArgument("Test", "a string, a step or a list of those as the command", command);
  }
  for (const word of words) {
    if (word instanceof BuildStep && !word.files.isPath(word.node.target)) {
      throw new RsconsError(
        `Test: ${word.target} is a phony target, and cannot stand in a command. Put it in \`data\`.`,
      );
    }
  }
  return words;
}

/** A name that cannot be a file's is changed, and its fingerprint keeps it apart from others that became the same. */
function logPathFor(name: string): string {
  const usable = name.replace(/[^\p{L}\p{N}_.+-]/gu, "_").slice(0, LONGEST_LOG_NAME).toWellFormed();
  return `^/test-logs/${usable === name ? name : `${usable}-${fingerprint(name)}`}.log`;
}

function refuseSecondTest(scope: EnvScope, name: string, log: string): void {
  const { graph } = scope.engine, first = graph.producerOf(scope.fileAt(log, scope.engine.files.root));
  if (!first || !testCases.has(first)) return;
  const location = graph.locationOf(first);
  const remedy = first.scope === scope ? "" : ", or its environment a name";
  throw new RsconsError(
    `Test: there is a test named '${name}' already${
      location ? ` (${location})` : ""
    }. Give each its own name${remedy}.`,
  );
}

function folderOf(scope: EnvScope, cwd: string): string {
  const paths = scope.outputPaths("Test: cwd", cwd, new CallVars(scope));
  if (paths.length !== 1) throw wrongArgument("Test", "one folder as cwd", paths);
  return scope.engine.files.names[scope.fileAt(paths[0], workingFolder())];
}

/** Its steps get their commands from `prepareTest`, and until then refuse to run. */
export const test: Builder = define({
  name: "Test",
  // What a test writes is taken to concern no other step, unless a test depends on it.
  traits: { failsAlone: true, pool: TEST_POOL, writesOnlyOutputs: true },
  setup: ({ node }) => void (node.onRequest = true),
  describe: ({ node }) => `Testing ${testCases.get(node)!.title}`,
  run() {
    throw new RsconsError("another step needs it, but a test is run only by the task `test`");
  },
  method: (register, scope) => (name: string, given: unknown, options: TestOptions = {}) => {
    expect("Test", "the first argument", name, TEST_NAME);
    const command = checkedCommand(given), log = logPathFor(name);
    expectOptions("Test", options, OPTIONS);
    refuseSecondTest(scope, name, log);
    const cwd = options.cwd === undefined ? undefined : folderOf(scope, options.cwd);
    const programs = [command].flat().filter((word) => word instanceof BuildStep);
    const step = register(log, [programs, options.data ?? []]) as BuildStep;
    if (options.exclusive) step.node.setTraits({ exclusive: true });
    const declared: DeclaredTest = {
      name,
      suite: scope.env.name,
      title: name,
      step,
      command,
      cwd,
      env: options.env && { ...options.env },
      timeoutSeconds: options.timeout ?? DEFAULT_TIMEOUT_SECONDS,
      shouldFail: options.shouldFail ?? false,
    };
    testCases.set(step.node, declared);
    return step;
  },
});
