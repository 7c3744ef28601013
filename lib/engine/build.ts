import { Interrupted, ReportedError, RsconsError } from "../system/errors.ts";
import { type BuildMode, buildModeFor, type Machine, removerFor } from "./build_mode.ts";
import { BuildTools } from "./check/build_tools.ts";
import { Leftovers } from "./check/leftovers.ts";
import { type Reason, REGISTERS_STEPS, UpToDateCheck } from "./check/up_to_date.ts";
import { LeftoverRemoval } from "./clean/leftover_removal.ts";
import { savingRemover } from "./clean/overwritten.ts";
import { Ownership } from "./clean/ownership.ts";
import type { StepCache } from "./execute/cache/step_cache.ts";
import { Job, type JobContext } from "./execute/job.ts";
import { JobSharingExecutor } from "./execute/job_sharing_executor.ts";
import type { Recorder } from "./execute/recorder.ts";
import type { Executor } from "./graph/action.ts";
import { NONE, type Step } from "./graph/step.ts";
import { StepState } from "./graph/step_states.ts";
import { Interruption } from "./interruption.ts";
import { type Counts, Outcomes } from "./outcomes.ts";
import { Forecast } from "./schedule/forecast.ts";
import { Intake } from "./schedule/intake.ts";
import { JobLimits } from "./schedule/job_limits.ts";
import { Needs } from "./schedule/needs.ts";
import { Schedule, type WaitListener } from "./schedule/schedule.ts";
import { Slots } from "./schedule/slots.ts";
import type { Workspace } from "./workspace.ts";

const TOKEN_POLL_MS = 5, MEMORY_POLL_MS = 100;

/** One build: takes steps in, checks each when its wait is over, and runs those that are out of date. */
export class Build implements JobContext, WaitListener {
  readonly tools: BuildTools;
  readonly executor: Executor;
  readonly recorder: Recorder;
  cache?: StepCache;
  readonly #mode: BuildMode;
  readonly #leftovers: Leftovers;
  readonly #removal: LeftoverRemoval;
  readonly #needs = new Needs();
  readonly #intake: Intake;
  readonly #schedule: Schedule;
  readonly #forecast: Forecast;
  readonly #limits: JobLimits;
  readonly #slots: Slots;
  readonly #reasons = new Map<Step, Reason>();
  /** Steps found out of date, on their way to a slot. */
  readonly #stale: Step[] = [];
  /** Running steps that have given up their slot. */
  readonly #paused = new Map<Step, PromiseWithResolvers<void>>();
  readonly #outcomes: Outcomes;
  readonly #jobs = new Set<Job>();
  #activeJobs = 0;
  #fatal?: { error: unknown };
  readonly #interruption = new Interruption();
  #wake?: () => void;

  /** It builds the steps from the index `since` on, and what they need. */
  constructor(readonly workspace: Workspace, machine: Machine, since: number) {
    // Hooks may write files, so they run before any file is looked at.
    workspace.files.distrustAll();
    workspace.graph.prepare(since);
    workspace.openForBuild();
    this.#slots = new Slots(workspace.sharedSlots, workspace.disk);
    workspace.sharedSlots.onCommandEnded = () => this.#wake?.();
    const needs = this.#needs;
    const leftovers = this.#leftovers = new Leftovers(workspace, (path) => Ownership.of(workspace).isOwnCopy(path));
    const tools = this.tools = new BuildTools(workspace, leftovers);
    const check = new UpToDateCheck(
      workspace,
      tools,
      leftovers,
      (step, folder) => Ownership.of(workspace).differsOnlyByOthers(step, folder),
    );
    this.#mode = buildModeFor(workspace, machine, { tools, check, needs });
    this.executor = this.#mode.runsJobs
      ? new JobSharingExecutor(this.#mode.executor, this.#slots, workspace.state)
      : this.#mode.executor;
    this.recorder = this.#mode.recorder;
    this.#removal = new LeftoverRemoval(workspace, leftovers, savingRemover(workspace, removerFor(workspace)));
    this.#intake = new Intake(workspace, tools, needs, since);
    this.#schedule = new Schedule(workspace.graph, needs, this);
    this.#forecast = new Forecast(workspace, check, needs);
    this.#limits = new JobLimits(tools);
    this.#outcomes = new Outcomes(workspace, tools, this.#schedule, this.#forecast, leftovers, this.#removal);
  }

  async run(): Promise<void> {
    const { workspace } = this;
    try {
      if (workspace.files.statsAhead) await workspace.files.statsAhead;
      this.#takeInSteps(true);
      await this.#work();
      await this.cache?.finish();
      if (this.#interruption.ended) await this.#interruption.ended;
      if (this.#fatal) throw this.#fatal.error;
      if (this.#schedule.failed) throw new ReportedError("The build failed.");
      this.#removal.adoptThoseRead();
      workspace.files.settle();
      workspace.records.sync();
    } finally {
      this.#interruption.close();
      this.cache?.close();
      this.#slots.tokens?.close();
      this.executor.close();
      this.#schedule.close();
      for (const listener of workspace.listeners) {
        listener.buildEnded?.(
          (step) => this.#needs.of(step),
          (step) => this.tools.otherInputs(step),
          (step) => this.#needs.foreseen.get(step) ?? NONE,
        );
      }
      workspace.installed.fold();
    }
  }

  unblocked(step: Step): void {
    const { records, states } = this.workspace, { check } = this.#mode, verdict = check.verdictOn(step);
    // A step that only groups its inputs gets a job just to fail in it.
    const reason = verdict.reason ?? (step.template || step.function ? undefined : check.whyCannotRun(step));
    if (reason !== undefined) {
      states.set(step, StepState.Ready);
      this.#reasons.set(step, reason);
      return void this.#stale.push(step);
    }
    if (verdict.watched) records.setWatched(records.of(step.key)!, verdict.watched);
    if (verdict.wasAdopted) records.setAdopted(records.of(step.key)!, false);
    this.#forecast.finish(step);
    this.#outcomes.succeed(step);
  }

  abandoned(step: Step): void {
    this.#forecast.finish(step);
  }

  resumed(step: Step, ok: boolean): void {
    if (!this.#paused.has(step)) return;
    if (ok) return void this.#stale.push(step);
    this.#paused.get(step)!.reject(new ReportedError("A step that it waited for was not built."));
    this.#paused.delete(step);
    this.#activeJobs++;
  }

  announce(step: Step): void {
    this.#forecast.announce(step, this.#slots.slotOf(step), this.#reasons.get(step)!);
  }

  workDone(step: Step): void {
    if (this.#slots.total === 1 || !step.traits.writesOnlyOutputs) return;
    this.#slots.release(step);
    this.#startJobs();
  }

  waitFor(step: Step, others: readonly Step[]): Promise<void> {
    if (this.#paused.has(step)) {
      throw new RsconsError("waitFor: this step is waiting already; pass all steps to one call.");
    }
    const pause = Promise.withResolvers<void>();
    this.#paused.set(step, pause);
    this.#activeJobs--;
    this.#slots.release(step);
    this.#schedule.pause(step, others);
    this.#wake?.();
    return pause.promise;
  }

  get #stopping(): boolean {
    return Boolean(this.#fatal || this.#interruption.ended || this.#outcomes.stopBuild);
  }

  /** A step that the cache restores needs no answers. */
  get #asksAhead(): boolean {
    return this.#mode.runsJobs && this.#slots.total > 1 && !this.cache;
  }

  get #hasArrivals(): boolean {
    return this.#intake.hasNewSteps || this.#schedule.wanted.length > 0 ||
      this.workspace.graph.managedFolders.length > 0;
  }

  /** Whether there is something to do that takes no job. */
  get #hasNews(): boolean {
    return this.#schedule.busy || this.#hasArrivals;
  }

  /** Takes in the steps registered since the last time, and finishes all that takes no job. */
  #takeInSteps(first: boolean): void {
    const { listeners, states } = this.workspace, { jobs } = this.#mode;
    const fresh = this.#intake.planNewSteps();
    this.#removal.clearManagedFolders();
    const steps = this.#intake.admit(fresh, this.#schedule.wanted.splice(0));
    this.#schedule.add(steps);
    try {
      this.#schedule.advance();
    } finally {
      const unfinished = steps.filter((step) => !states.isFinished(step)),
        expected = this.#forecast.foresee(unfinished);
      if (first) this.tools.expect(expected);
      if (jobs !== 1 || unfinished.some((step) => step.onRequest)) this.#forecast.prioritize(unfinished);
      for (const listener of listeners) {
        if (first) listener.buildStarted?.(steps, expected);
        else if (listener.stepAdded) steps.forEach((step) => listener.stepAdded!(step));
      }
    }
  }

  /** Each round has three phases: check the steps whose wait is over, delete what that found obsolete, start jobs. */
  async #work(): Promise<void> {
    const schedule = this.#schedule, interruption = this.#interruption;
    for (;;) {
      if (interruption.isOverdue) await interruption.hearSignals();
      if (interruption.ended) await interruption.ended;
      try {
        while (!this.#stopping && this.#hasNews) {
          if (this.#hasArrivals) this.#takeInSteps(false);
          else schedule.advance();
        }
        this.#removal.removeObsolete();
        if (this.#stale.length > 0 && !interruption.isListening) await this.#prepareForJobs();
        this.#startJobs();
        const hasSpareSlot = this.#activeJobs > 0 && this.#activeJobs < this.#slots.total;
        if (hasSpareSlot && this.#asksAhead && !this.#stopping) this.tools.askForNext();
        const isIdle = this.#activeJobs === 0 && this.#slots.ready === 0 && !this.#hasNews;
        if (isIdle && !this.#stopping && schedule.unfinished > 0) {
          schedule.breakCycle();
          continue;
        }
      } catch (error) {
        this.#fatal ??= { error };
      }
      for (const step of this.#stopping ? [...this.#paused.keys()] : []) this.resumed(step, false);
      const isOver = this.#stopping || (schedule.unfinished === 0 && !this.#hasNews);
      if (isOver && this.#activeJobs === 0) {
        if (interruption.mayHaveMissed) await interruption.hearSignals();
        if (!interruption.ended) return;
      }
      await this.#nextEvent();
    }
  }

  async #nextEvent(): Promise<void> {
    const { waitsFor } = this.#slots;
    const delay = waitsFor &&
      {
        token: TOKEN_POLL_MS,
        memory: MEMORY_POLL_MS,
        time: Math.max(0, this.#outcomes.earliestStart - Date.now()),
      }[waitsFor];
    let timer: ReturnType<typeof setTimeout> | undefined;
    await new Promise<void>((wake) => {
      this.#wake = wake;
      if (this.#interruption.ended || (this.#hasNews && !this.#stopping)) wake();
      else if (delay !== undefined && !this.#stopping) timer = setTimeout(wake, delay);
    });
    // The first use of a timer loads much of the runtime.
    if (timer) clearTimeout(timer);
  }

  /** What only a build that has work to do needs. */
  async #prepareForJobs(): Promise<void> {
    this.#interruption.listen(() => this.#stopJobs(), () => this.#wake?.());
    if (!this.#mode.runsJobs) return;
    await this.#limits.apply(this.#slots, this.#mode.jobs, this.#schedule.unfinished);
    const { workspace, tools } = this, settings = workspace.cacheSettings;
    if (!settings) return;
    this.cache = await (await import("./execute/cache/step_cache.ts")).openStepCache({
      workspace,
      tools,
      isStopping: () => this.#stopping,
      lacksWork: () => this.#slots.ready === 0,
      delayOf: (step) => step.template?.options.depfile === undefined ? 0 : this.#outcomes.earliestStart - Date.now(),
      lookedUp: (step, isHit) => {
        if (isHit) return void this.#runJob(step);
        this.#activeJobs--;
        this.#awaitSlot(step);
        this.#wake?.();
      },
    }, settings);
  }

  #awaitSlot(step: Step): void {
    this.#slots.push(step, this.#limits.poolsOf(step), this.#forecast.priorityOf(step));
  }

  async #stopJobs(): Promise<void> {
    this.workspace.interrupted = true;
    await this.executor.stop();
    // A half-written output that is not on record could not be told from a file of the user's.
    for (const job of this.#jobs) job.abandon();
  }

  #startJobs(): void {
    const slots = this.#slots;
    for (const step of this.#stale.splice(0)) {
      if (!this.cache || this.#paused.has(step)) this.#awaitSlot(step);
      else {
        this.#activeJobs++;
        this.cache.lookUp(step, this.#forecast.priorityOf(step));
      }
    }
    const mayStart = (step: Step): boolean =>
      step.template?.options.depfile === undefined || !this.#mode.runsJobs ||
      Date.now() >= this.#outcomes.earliestStart;
    for (let step; !this.#stopping && (step = slots.take(mayStart));) {
      this.#activeJobs++;
      const pause = this.#paused.get(step);
      this.#paused.delete(step);
      if (pause) pause.resolve();
      else this.#runJob(step);
    }
    slots.returnSpareTokens();
  }

  async #runJob(step: Step): Promise<void> {
    const job = new Job(this, step), { result } = job;
    this.#jobs.add(job);
    this.workspace.states.set(step, StepState.Running);
    if (step.function) this.#interruption.functionStarted();
    const atStart = this.#outcomes.counts();
    try {
      const asking = this.#asksAhead ? this.tools.askAhead(step) : undefined;
      if (asking) await asking;
      result.failure = this.#mode.check.whyCannotRun(step);
      if (result.failure === undefined && !this.#interruption.ended) {
        if (this.#reasons.get(step) !== REGISTERS_STEPS) this.announce(step);
        await job.perform();
      }
      if (!this.#interruption.ended) this.#conclude(step, job, atStart);
    } catch (error) {
      this.#fatal ??= { error };
    }
    this.#jobs.delete(job);
    job.discardOutput();
    this.#slots.release(step);
    this.#activeJobs--;
    this.#wake?.();
  }

  #conclude(step: Step, job: Job, atStart: Counts): void {
    const { failure, error } = job.result;
    if (failure !== undefined && this.#slots.repeatsAlone(step, job.result)) {
      return this.workspace.states.set(step, StepState.Ready);
    }
    this.#reasons.delete(step);
    if (error instanceof Interrupted) this.#fatal = { error };
    this.#outcomes.conclude(step, job, atStart);
  }
}
