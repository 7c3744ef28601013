import { Interrupted, ReportedError, RsconsError } from "../system/errors.ts";
import { onStopSignal } from "../system/signals.ts";
import { CLOCK_SLACK_MS } from "../system/stat.ts";
import { Freshness, type Reason, REGISTERS_STEPS } from "./freshness.ts";
import { Gates } from "./gates.ts";
import { ImplicitInputs } from "./implicit.ts";
import { JobLimits } from "./job_limits.ts";
import { Judge } from "./judge.ts";
import { Leftovers } from "./leftovers.ts";
import { LinkInputs } from "./link_inputs.ts";
import { Lookout } from "./lookout.ts";
import { makesHeaders, Order } from "./order.ts";
import { Processes } from "./processes.ts";
import { Progress } from "./progress.ts";
import { Run, type RunContext } from "./runner.ts";
import { Schedule } from "./schedule.ts";
import { Slots } from "./slots.ts";
import { DORMANT, NEW, READY, RUNNING, type Step } from "./step.ts";
import type { Workspace } from "./workspace.ts";

const TOKEN_POLL_MS = 5;

/** One build: takes steps in, judges each when its turn comes, and runs those that are out of date. */
export class Build implements RunContext {
  readonly processes: Processes;
  readonly freshness: Freshness;
  readonly implicit: ImplicitInputs;
  readonly linkInputs: LinkInputs;
  readonly lookout: Lookout;
  readonly #leftovers: Leftovers;
  readonly #judge: Judge;
  readonly #order: Order;
  readonly #schedule: Schedule;
  readonly #progress: Progress;
  readonly #limits: JobLimits;
  readonly #slots = new Slots();
  readonly #reasons = new Map<Step, Reason>();
  /** Steps found out of date, on their way to a slot. */
  readonly #stale: Step[] = [];
  /** Running steps that have given up their slot. */
  readonly #paused = new Map<Step, PromiseWithResolvers<void>>();
  readonly #retried = new Set<Step>();
  #seen = 0;
  #active = 0;
  #failures = 0;
  #fatal?: { error: unknown };
  #interrupted?: Promise<never>;
  /** A file written just before a job starts cannot be told from one written during it. */
  #quietAt: number;
  #wake?: () => void;
  #stopListening?: () => void;

  constructor(readonly workspace: Workspace, private readonly since: number) {
    // Hooks may write files, so they run before any file is looked at.
    workspace.files.distrustAll();
    workspace.graph.prepare(since);
    workspace.openForBuild();
    this.#quietAt = Date.now() + CLOCK_SLACK_MS;
    this.processes = new Processes(workspace);
    this.lookout = new Lookout(workspace.files);
    this.#leftovers = new Leftovers(workspace);
    this.implicit = new ImplicitInputs(workspace, this.#leftovers);
    this.linkInputs = new LinkInputs(workspace, this.implicit);
    this.freshness = new Freshness(workspace, this.implicit, this.lookout, this.#leftovers);
    this.#judge = new Judge(workspace, this.freshness);
    this.#order = new Order(workspace, this.implicit);
    this.#progress = new Progress(workspace, this.freshness);
    this.#limits = new JobLimits(workspace.options);
    this.#schedule = new Schedule(new Gates(workspace), {
      judge: (step) => this.#takeTurn(step),
      abandon: (step) => this.#progress.finish(step),
      resume: (step, ok) => this.#resume(step, ok),
    });
  }

  async run(): Promise<void> {
    const { workspace } = this;
    try {
      this.#takeInSteps(true);
      await this.#work();
      if (this.#fatal) throw this.#fatal.error;
      if (this.#failures > 0 || this.#schedule.failed) throw new ReportedError("The build failed.");
      this.#leftovers.adoptThoseRead();
      workspace.files.settle();
      workspace.records.sync();
    } finally {
      this.#stopListening?.();
      this.#slots.tokens?.close();
      this.processes.close();
      this.#schedule.close();
      for (const listener of workspace.listeners) listener.buildEnded?.();
      workspace.installed.fold();
    }
  }

  launcherFor(step: Step): readonly string[] {
    return this.#limits.launcherFor(step);
  }

  announce(step: Step): void {
    this.#progress.announce(step, this.#slots.slotOf(step), this.#reasons.get(step)!);
  }

  workDone(step: Step): void {
    if (this.#slots.total === 1 || !step.predictable) return;
    this.#slots.release(step);
    this.#startJobs();
  }

  waitFor(step: Step, others: readonly Step[]): Promise<void> {
    if (this.#paused.has(step)) {
      throw new RsconsError("waitFor: this step is waiting already; pass all steps to one call.");
    }
    const pause = Promise.withResolvers<void>();
    this.#paused.set(step, pause);
    this.#active--;
    this.#slots.release(step);
    this.#schedule.pause(step, others);
    this.#wake?.();
    return pause.promise;
  }

  get #stopping(): boolean {
    return Boolean(this.#fatal || this.#interrupted || (this.#failures > 0 && !this.workspace.options.keepGoing));
  }

  get #hasArrivals(): boolean {
    const { graph, sweptFolders } = this.workspace;
    return this.#seen < graph.steps.length || this.#schedule.wanted.length > 0 || sweptFolders.length > 0;
  }

  get #hasNews(): boolean {
    return this.#schedule.busy || this.#hasArrivals;
  }

  /** Takes in the steps registered since the last time, and settles all that takes no job. */
  #takeInSteps(first: boolean): void {
    const { workspace } = this, { graph, listeners } = workspace, from = first ? this.since : this.#seen;
    if (!first) graph.prepare(from);
    this.#seen = graph.steps.length;
    const fresh = graph.steps.slice(from).filter((step) => step.state === NEW && (!first || step.rank >= from));
    for (const folder of workspace.sweptFolders.splice(0)) this.#leftovers.discardOrphansIn(folder);
    const steps: Step[] = [];
    this.#order.admit(first && workspace.options.targets.length > 0 ? this.#order.select(fresh) : fresh, steps);
    this.#order.admit(this.#schedule.wanted.splice(0), steps);
    if (workspace.options.targets.length > 0 && steps.some((step) => step.compiles)) {
      this.#order.admit(graph.steps.filter((step) => step.state === DORMANT && makesHeaders(workspace, step)), steps);
    }
    for (let i = 0; i < steps.length; i++) {
      const step = steps[i];
      step.late ||= !first && step.index >= from;
      // A barrier must not come between a running step and those that it registers.
      if (step.late) step.phase = step.parent?.scope === step.scope ? step.parent.phase : 0;
      this.launcherFor(step);
    }
    this.#schedule.add(steps);
    try {
      this.#schedule.advance();
    } finally {
      const expected = this.#progress.foresee(steps.filter((step) => !step.finished));
      for (const listener of listeners) {
        if (first) listener.buildStarted?.(steps, expected);
        else if (listener.stepAdded) steps.forEach((step) => listener.stepAdded!(step));
      }
    }
  }

  async #work(): Promise<void> {
    const slots = this.#slots, schedule = this.#schedule;
    for (;;) {
      if (this.#interrupted) await this.#interrupted;
      try {
        while (!this.#stopping && this.#hasNews) {
          if (this.#hasArrivals) this.#takeInSteps(false);
          else schedule.advance();
        }
        if (this.#stale.length > 0 && !this.#stopListening) await this.#getReady();
        this.#startJobs();
        if (!this.#stopping && this.#active === 0 && slots.ready === 0 && schedule.unfinished > 0 && !this.#hasNews) {
          schedule.breakCycle();
          continue;
        }
      } catch (error) {
        this.#fatal ??= { error };
      }
      if (this.#stopping) { for (const step of [...this.#paused.keys()]) this.#resume(step, false); }
      if (
        this.#active === 0 && !this.#interrupted && (this.#stopping || (schedule.unfinished === 0 && !this.#hasNews))
      ) return;
      const delay = slots.starved ? TOKEN_POLL_MS : slots.heldBack ? Math.max(0, this.#quietAt - Date.now()) : -1;
      let timer: ReturnType<typeof setTimeout> | undefined;
      await new Promise<void>((wake) => {
        this.#wake = wake;
        if (this.#interrupted || (this.#hasNews && !this.#stopping)) wake();
        else if (delay >= 0 && !this.#stopping) timer = setTimeout(wake, delay);
      });
      // The first use of a timer loads much of the runtime.
      if (timer) clearTimeout(timer);
    }
  }

  /** What only a build that has work to do needs. */
  async #getReady(): Promise<void> {
    this.#stopListening = onStopSignal((number) => {
      this.#interrupted ??= this.processes.stop().then(() => Promise.reject(new Interrupted(number)));
      this.#wake?.();
    });
    await this.#limits.apply(this.#slots, this.#schedule.unfinished);
  }

  #startJobs(): void {
    const slots = this.#slots;
    for (const step of this.#stale.splice(0)) slots.push(step, this.launcherFor(step).length > 0);
    const mayStart = (step: Step): boolean =>
      step.template?.options.depfile === undefined || this.workspace.options.dryRun || Date.now() >= this.#quietAt;
    for (let step; !this.#stopping && (step = slots.take(mayStart));) {
      this.#active++;
      const pause = this.#paused.get(step);
      this.#paused.delete(step);
      if (pause) pause.resolve();
      else this.#perform(step);
    }
    slots.returnSpareTokens();
  }

  #resume(step: Step, ok: boolean): void {
    if (!this.#paused.has(step)) return;
    if (ok) return void this.#stale.push(step);
    this.#paused.get(step)!.reject(new ReportedError("A step that it waited for was not built."));
    this.#paused.delete(step);
    this.#active++;
  }

  #takeTurn(step: Step): void {
    const reason = this.#judge.whyRun(step);
    if (reason === undefined) {
      this.#progress.finish(step);
      return this.#succeed(step);
    }
    step.state = READY;
    this.#reasons.set(step, reason);
    this.#stale.push(step);
  }

  #succeed(step: Step): void {
    const { graph } = this.workspace;
    if (step.twin) step.ran = step.twin.ran;
    else if (step.outputs.length === 0 || step.outputs[0] !== step.target) this.#judge.givePhonyContent(step);
    this.#schedule.finish(step, true);
    graph.origin = step;
    try {
      if (step.owner.afterBuild() && step.ran) this.#disturb();
    } finally {
      graph.origin = undefined;
    }
  }

  #disturb(): void {
    this.workspace.files.distrustAll();
    this.#quietAt = Date.now() + CLOCK_SLACK_MS;
  }

  async #perform(step: Step): Promise<void> {
    const run = new Run(this, step), { result } = run;
    step.state = RUNNING;
    try {
      result.failure = this.#judge.whyCannotRun(step);
      if (result.failure === undefined) {
        if (this.#reasons.get(step) !== REGISTERS_STEPS) this.announce(step);
        await run.perform();
      }
      if (!this.#interrupted) this.#conclude(step, run);
    } catch (error) {
      this.#fatal ??= { error };
    }
    result.stdout.discard();
    result.stderr.discard();
    this.#slots.release(step);
    this.#active--;
    this.#wake?.();
  }

  #discardLeftovers(step: Step): boolean {
    const { records, options } = this.workspace, record = records.of(step.key);
    // A dry run removes nothing and renews no record, so the answer would never change.
    if (options.dryRun) return false;
    return record !== 0 && records.discovered(record).filter((file) => this.#leftovers.discard(file)).length > 0;
  }

  #conclude(step: Step, { result, read }: Run): void {
    const { graph, listeners, built, failed } = this.workspace;
    const announced = this.#progress.finish(step), ok = result.failure === undefined;
    this.#reasons.delete(step);
    if (!step.predictable && !step.silent) this.#quietAt = Date.now() + CLOCK_SLACK_MS;
    if (announced || (!ok && !(result.error instanceof ReportedError))) {
      if (!(ok && this.#retried.has(step))) (ok ? built : failed).push(step.label);
      for (const listener of listeners) listener.stepFinished?.(step, result);
    }
    if (!ok) {
      if (result.error instanceof Interrupted) this.#fatal = { error: result.error };
      this.#failures++;
      return this.#schedule.finish(step, false);
    }
    // The step read a file that is yet to be made anew, or that a clean build would not have: it is judged again.
    const late = [...read].flatMap((file) => graph.makerOf(file) ?? []).filter((each) =>
      !each.finished && each !== step
    );
    const outdated = this.#leftovers.any && this.#discardLeftovers(step);
    if (!outdated && (late.length === 0 || this.#retried.has(step))) return this.#succeed(step);
    this.#retried.add(step);
    step.expected = false;
    this.#schedule.again(step, late);
  }
}
