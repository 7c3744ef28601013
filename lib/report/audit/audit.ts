import type { Engine } from "../../engine/engine.ts";
import type { BuildListener } from "../../engine/events.ts";
import type { Step } from "../../engine/graph/step.ts";
import { StepState } from "../../engine/graph/step_states.ts";
import { RsconsError } from "../../system/errors.ts";
import { stderr, stdout } from "../../system/output.ts";
import type { FileAccesses } from "../../system/process/tracing/file_accesses.ts";
import { findTracer } from "../../system/process/tracing/strace.ts";
import type { Style } from "../style.ts";
import { type Finding, RunComparison } from "./findings.ts";
import { PromisedOrder } from "./promised_order.ts";
import { describeFinding } from "./wording.ts";

/** `--audit`: after each build, names the steps that did more with files than the build knows. */
export class Audit {
  #audited = 0;
  #faulty = 0;

  /** Throws where nothing can be traced. */
  constructor(private readonly style: Style) {
    const tracer = findTracer();
    if ("obstacle" in tracer) throw new RsconsError(`--audit cannot trace commands: ${tracer.obstacle}.`);
  }

  listenerFor(engine: Engine): BuildListener {
    const steps = new Set<Step>(), commands = new Map<Step, FileAccesses[]>();
    const times = new Map<Step, { began: number; ended: number }>();
    let clock = 0;
    return {
      buildStarted: (all) => all.forEach((step) => steps.add(step)),
      stepAdded: (step) => void steps.add(step),
      stepStarted: (step) => void (times.has(step) || times.set(step, { began: ++clock, ended: Infinity })),
      commandTraced(step: Step, accesses: FileAccesses): void {
        // Of a step that is run again, the last run counts.
        commands.set(step, step.function ? [...commands.get(step) ?? [], accesses] : [accesses]);
      },
      stepFinished: (step) => void times.set(step, { began: times.get(step)?.began ?? ++clock, ended: ++clock }),
      buildEnded: (_needsOf, _namedInputsOf, foreseenOf) => {
        const order = new PromisedOrder(engine.states, steps, foreseenOf, times);
        const runs = [...commands].sort(([a], [b]) => a.index - b.index)
          .map(([step, commands]) => ({ step, commands, succeeded: engine.states.of(step) === StepState.Done }));
        this.#report(engine, runs.length, new RunComparison(engine, order).findingsIn(runs));
        for (const each of [steps, commands, times]) each.clear();
      },
    };
  }

  /** For the end of a run that went well otherwise. Throws if anything was found. */
  conclude(): void {
    const steps = (count: number): string => `${count} step${count === 1 ? "" : "s"}`;
    if (this.#faulty > 0) {
      throw new RsconsError(`The audit found faults in ${this.#faulty} of ${steps(this.#audited)}.`);
    }
    stdout.line(`The audit of ${steps(this.#audited)} found nothing.`);
  }

  #report(engine: Engine, audited: number, findings: readonly Finding[]): void {
    this.#audited += audited;
    this.#faulty += new Set(findings.map(({ step }) => step)).size;
    for (const finding of findings) {
      const location = engine.graph.locationOf(finding.step), [fault, cure] = describeFinding(finding, engine.files);
      stderr.line(`${this.style.red("audit:")} ${finding.step.label}${location ? ` (${location})` : ""} ${fault}`);
      stderr.line(`  ${cure}`);
    }
  }
}
