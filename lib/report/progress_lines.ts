import type { BuildListener, CacheCounts, CacheOutcome, StepResult, StepStart } from "../engine/events.ts";
import { type Command, commandText } from "../engine/graph/command.ts";
import type { Step } from "../engine/graph/step.ts";
import { stderr, stdout, writeDelayedLines } from "../system/output.ts";
import { formatDuration } from "./format.ts";
import type { Style } from "./style.ts";
import { showOutputInLog } from "./tests/log.ts";
import { type TestCase, testCases } from "./tests/test_case.ts";

export interface ProgressOptions {
  style: Style;
  verbose: boolean;
  explain: boolean;
  /** A live status shows the running steps, so that only what was asked for needs a line. */
  live: boolean;
}

/** Prints a line for each step that starts, and its output when it ends. */
export class ProgressLines implements BuildListener {
  /** Steps whose line will be their command, which has yet to start. */
  readonly #awaitingCommand = new Map<Step, (text: string) => void>();

  readonly #lookedUp = new Map<Step, CacheOutcome>();

  constructor(private readonly options: ProgressOptions) {}

  stepLookedUp(step: Step, outcome: CacheOutcome): void {
    if (outcome.hit || this.options.explain) this.#lookedUp.set(step, outcome);
  }

  stepNotStored(step: Step, reason: string): void {
    if (this.options.explain) {
      stdout.line(`  ${step.label} ${this.options.style.dim("is not stored in the cache:")} ${reason}`);
    }
  }

  cacheUsed({ hits, fromServer, misses }: CacheCounts): void {
    const all = hits + misses, source = fromServer > 0 ? `, ${fromServer} from the server` : "";
    if (hits > 0) stdout.line(`Cache: ${hits} of ${all} ${all === 1 ? "step" : "steps"} restored${source}.`);
  }

  stepStarted(step: Step, start: StepStart): void {
    const { style, explain, live } = this.options;
    const echo = this.#echoOf(step), cache = this.#lookedUp.get(step);
    this.#lookedUp.delete(step);
    if (!explain && (echo === "off" || (echo === "short" && live))) return;
    const count = style.cyan(`[${start.number}/${start.total}]`);
    const reason = explain ? `\n  ${style.dim("because")} ${testCases.get(step)?.forcedBy ?? start.reason()}` : "";
    const note = !cache
      ? reason
      : cache.hit
      ? ` ${style.dim("(cached)")}${reason}`
      : `${reason}\n  ${style.dim("and it")} ${cache.reason}`;
    const line = testCases.has(step) && !step.traits.jobPool ? "lineSoon" : "line";
    const print = (text: string): void => stdout[line](`${count} ${text}${note}`);
    if (echo === "command" && step.command && !cache?.hit) this.#awaitingCommand.set(step, print);
    else {
      // A builder asks for no line with an empty description.
      const description = step.describe();
      if (description !== "" || explain) print(description || step.label);
    }
  }

  commandStarted(step: Step, command: Command): void {
    if (this.#echoOf(step) !== "command") return;
    const print = this.#awaitingCommand.get(step) ?? ((text: string): void => stdout.line(text));
    this.#awaitingCommand.delete(step);
    print(commandText(command));
  }

  stepFinished(step: Step, result: StepResult): void {
    const test = testCases.get(step);
    // A dry run does not get as far as a test's command.
    this.#awaitingCommand.get(step)?.(test ? commandText(step.command!) : step.describe() || step.label);
    this.#awaitingCommand.delete(step);
    if (test) return this.#testFinished(step, test, result);
    // A step that had no line gets one now, to show whose output this is.
    const { style, live, explain } = this.options;
    const printed = [...result.stdout, ...result.stderr].some(({ size }) => size > 0);
    if (printed && live && !explain && this.#echoOf(step) === "short") {
      stdout.line(style.dim(step.describe() || step.label));
    }
    for (const spool of result.stdout) for (const chunk of spool.chunks()) stdout.write(chunk);
    for (const spool of result.stderr) for (const chunk of spool.chunks()) stderr.write(chunk);
  }

  buildEnded(): void {
    writeDelayedLines();
  }

  #testFinished(step: Step, { title, verdict }: TestCase, { failure, milliseconds, cached }: StepResult): void {
    const { style, live, verbose } = this.options, echo = this.#echoOf(step);
    const named = `${title} (${cached ? "cached" : formatDuration(milliseconds)})`;
    if (failure !== undefined) stdout.line(`${style.red("FAIL")} ${named}: ${failure}`);
    else if (verdict === "skipped" && echo !== "off") stdout.line(`${style.cyan("SKIP")} ${named}`);
    else if (verdict === "passed" && (echo === "command" || (echo === "short" && !live))) {
      stdout.lineSoon(`${style.green("PASS")} ${named}`);
    }
    if (verdict !== undefined && (failure !== undefined || verbose)) showOutputInLog(step.label);
  }

  #echoOf(step: Step): Step["scope"]["echo"] {
    return this.options.verbose ? "command" : step.scope.echo;
  }
}
