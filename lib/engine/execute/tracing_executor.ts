import { absolutePath } from "../../system/fs/paths.ts";
import { describeSpawnError } from "../../system/process/termination.ts";
import { findTracer, tracedEnvironment, type Tracer } from "../../system/process/tracing/strace.ts";
import type { Call } from "../../system/process/tracing/strace_log.ts";
import type { Action, ActionResult, Executor } from "../graph/action.ts";
import type { StateFolder } from "../store/state_folder.ts";
import { StepFailure } from "./recorder.ts";

/** Has another executor run the traced actions under strace, and adds to their results what that saw. */
export class TracingExecutor implements Executor {
  #tracer?: Tracer;

  constructor(private readonly inner: Executor, private readonly state: StateFolder, private readonly root: string) {}

  get stopped(): boolean {
    return this.inner.stopped;
  }

  /** Why nothing can be traced here. The first call starts a process. */
  whyCannotTrace(): string | undefined {
    const tracer = this.#tracer ??= findTracer();
    return "obstacle" in tracer ? `its inputs cannot be traced: ${tracer.obstacle}` : undefined;
  }

  run(action: Action): Promise<ActionResult> {
    return action.traced ? this.#runTraced(action) : this.inner.run(action);
  }

  call(work: () => Promise<void>): Promise<void> {
    return this.inner.call(work);
  }

  stop(): Promise<void> {
    return this.inner.stop();
  }

  close(): void {
    this.inner.close();
  }

  async #runTraced(action: Action): Promise<ActionResult> {
    const { state, root } = this, tracer = this.#tracer ??= findTracer();
    if ("obstacle" in tracer) throw new StepFailure(this.whyCannotTrace()!);
    const name = state.temporaryName(), log = `${state.path}/${name}`;
    try {
      const result = await this.inner.run({
        ...action,
        wrapper: tracer.wrapper(log),
        env: tracedEnvironment(action.env),
      });
      const { readTrace } = await import("../../system/process/tracing/replay.ts");
      const { accesses, start, complete } = readTrace(log, absolutePath(action.cwd ?? ".", root), root);
      const { termination } = result;
      if (termination.kind !== "exited" || (start && !start.error && (complete || termination.code !== 0))) {
        return { ...result, accesses };
      }
      if (!start || start.error) result.stderr.discard();
      const reason = start && !start.error ? "its trace could not be written" : whyNotStarted(action.words[0], start);
      return { ...result, accesses, termination: { kind: "aborted", reason } };
    } finally {
      state.remove(name);
    }
  }
}

/** In the words that a command gets when it is not traced. */
function whyNotStarted(program: string, start: Call | undefined): string {
  const isMissing = !start || start.error === "ENOENT";
  return describeSpawnError(program, isMissing ? new Deno.errors.NotFound() : new Error(start.reason));
}
