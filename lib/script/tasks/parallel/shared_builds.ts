import type { Step } from "../../../engine/graph/step.ts";
import { StepState } from "../../../engine/graph/step_states.ts";
import { ReportedError, RsconsError } from "../../../system/errors.ts";
import { workingFolder } from "../../../system/fs/paths.ts";
import { sleep } from "../../../system/sleep.ts";
import type { BuildOptions, TaskHost } from "../host.ts";
import type { TaskRun } from "../run.ts";
import { inContextOf } from "../task_context.ts";

interface BuildRequest extends PromiseWithResolvers<void>, BuildOptions {
  readonly run: TaskRun;
  readonly since: number;
  /** The steps that run only on request, and that this one has woken. If there is a list, it shares no build. */
  readonly woken?: readonly Step[];
}

/**
 * The builds of tasks that run side by side. The engine runs one build at a time, so those that are asked for meanwhile
 * become one. A task's steps stay out of any build until that task asks, and only its own failed steps fail it.
 */
export class SharedBuilds {
  readonly #owners = new Map<Step, TaskRun>();
  #waiting: BuildRequest[] = [];
  /** The failed steps that each run has heard of. Its script may have caught the error, and gone on. */
  readonly #heard = new Map<TaskRun, Set<Step>>();
  readonly #failedBefore: Set<Step>;

  constructor(private readonly project: TaskHost) {
    const { graph } = project.engine;
    this.#failedBefore = new Set(graph.steps.filter((step) => graph.states.of(step) === StepState.Failed));
    graph.onAdded = (step): void => {
      const run = project.runner.current;
      if (!run?.parallel) return;
      this.#owners.set(step, run);
      graph.withheld.add(step);
    };
  }

  close(): void {
    const { graph } = this.project.engine;
    graph.onAdded = undefined;
    graph.withheld.clear();
  }

  /** The steps from this index on, less those of tasks that do not wait for this run. */
  stepsOf(run: TaskRun, since: number): Step[] {
    const { steps } = this.project.engine.graph, { chain } = run;
    return steps.slice(since).filter((step) => {
      const owner = this.#owners.get(steps[step.rootIndex]);
      if (step.registeredLate || step.onRequest || step.rootIndex < since) return false;
      return owner ? chain.includes(owner) : since === 0;
    });
  }

  build(run: TaskRun, since: number, options: BuildOptions): Promise<void> {
    const { graph, states } = this.project.engine;
    const isLeft = (step: Step): boolean => states.of(step) < StepState.Dormant;
    const woken = run.task.buildsItself ? graph.steps.filter((step) => step.onRequest && isLeft(step)) : undefined;
    const request = { ...Promise.withResolvers<void>(), ...options, run, since, woken };
    for (const step of woken ?? []) graph.withheld.add(step);
    if (!woken && this.#hasNewFailure(request)) request.reject(new ReportedError("The build failed."));
    else if (!woken && !this.stepsOf(run, since).some(isLeft)) request.resolve();
    else {
      this.#waiting.push(request);
      inContextOf(undefined, () => this.project.builds.start(() => this.#serveWaiting()));
    }
    return request.promise;
  }

  #hasNewFailure({ run, since }: BuildRequest): boolean {
    const { states } = this.project.engine, heard = run.chain.flatMap((each) => this.#heard.get(each) ?? []);
    const failed = this.stepsOf(run, since).filter((step) =>
      states.of(step) === StepState.Failed && !this.#failedBefore.has(step) && !heard.some((set) => set.has(step))
    );
    if (failed.length > 0) this.#heard.set(run, new Set([...this.#heard.get(run) ?? [], ...failed]));
    return failed.length > 0;
  }

  async #serveWaiting(): Promise<void> {
    // Tasks that began together get the time to ask together.
    if (this.#waiting.length > 0) await sleep(0);
    const [first] = this.#waiting, { graph, states, options } = this.project.engine;
    if (!first) return;
    const requests = first.woken ? [first] : this.#waiting.filter(({ woken }) => !woken);
    this.#waiting = this.#waiting.filter((request) => !requests.includes(request));
    const released = requests.flatMap(({ run, since }) => this.stepsOf(run, since)).concat(first.woken ?? [])
      .filter((step) => graph.withheld.delete(step));

    const failure = await this.#run(requests).then(() => undefined, (error) => ({ error }));
    for (const step of released) if (states.of(step) === StepState.Registered) graph.withheld.add(step);
    const failed = requests.filter((request) => this.#hasNewFailure(request) && !request.chosen);
    const othersAreWhole = !failure ||
      (options.keepGoing && failure.error instanceof ReportedError && failed.length > 0);
    for (const request of requests) {
      if (othersAreWhole && !failed.includes(request)) request.resolve();
      else request.reject(failure ? failure.error : new ReportedError("The build failed."));
    }
  }

  async #run(requests: readonly BuildRequest[]): Promise<void> {
    const [{ run, chosen }] = requests;
    if (workingFolder() !== this.project.root) {
      throw new RsconsError(
        `Task '${run.task.name}' runs beside others, and so can build only from the project's folder. ` +
          "Give the earlier cd a body.",
      );
    }
    await this.project.buildNow(Math.min(...requests.map(({ since }) => since)), { chosen });
  }
}
