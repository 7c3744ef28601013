import { messageOf } from "../../system/errors.ts";
import { parentOf } from "../../system/fs/paths.ts";
import { describeTermination, isSuccess } from "../../system/process/termination.ts";
import type { BuildTools } from "../check/build_tools.ts";
import type { StepResult } from "../events.ts";
import type { FileId } from "../files/files.ts";
import type { ActionResult, Executor } from "../graph/action.ts";
import type { Command } from "../graph/command.ts";
import type { JobControl, Step } from "../graph/step.ts";
import type { Workspace } from "../workspace.ts";
import { type Recorder, type Recording, StepFailure } from "./recorder.ts";

/** What a job needs of its build. */
export interface JobContext {
  readonly workspace: Workspace;
  readonly tools: BuildTools;
  readonly executor: Executor;
  readonly recorder: Recorder;
  /** Shows the step as started, unless that is done. */
  announce(step: Step): void;
  /** The step's work has succeeded, and the next job need not wait for its record. */
  workDone(step: Step): void;
  waitFor(step: Step, others: readonly Step[]): Promise<void>;
}

/** One run of one step. It hands the work to the executor, and tells the recorder how that goes. */
export class Job implements JobControl {
  /** What the step turned out to read, besides its declared inputs. */
  readonly read: Set<FileId> = new Set();
  readonly result: StepResult = { stdout: [], stderr: [], milliseconds: 0 };
  /** The index of the first step that this one may have registered. */
  readonly #firstChild: number;
  #recording?: Recording;

  constructor(private readonly context: JobContext, private readonly step: Step) {
    this.#firstChild = context.workspace.graph.steps.length;
  }

  /** Never rejects: a failure is in `result`. */
  async perform(): Promise<void> {
    const { result } = this;
    try {
      await (this.step.traits.folder ? this.#fillFolder() : this.#build());
    } catch (error) {
      result.failure = messageOf(error);
      if (!(error instanceof StepFailure)) result.error = error;
      else Object.assign(result, { command: error.command, termination: error.termination });
    }
  }

  async exec(command: Command): Promise<void> {
    this.#prepareFor(command);
    await this.#execute(command);
  }

  async capture(command: Command): Promise<ActionResult> {
    this.#prepareFor(command);
    const ended = await this.#run(command);
    this.#recording?.commandEnded(command, ended);
    return ended;
  }

  waitFor(steps: readonly Step[]): Promise<void> {
    for (const other of steps) {
      if (other.index >= this.#firstChild) other.parent ??= this.step;
      else this.discovered([other.target]);
    }
    return this.context.waitFor(this.step, steps);
  }

  discovered(files: readonly FileId[]): void {
    for (const file of files) this.read.add(file);
  }

  /** Frees what holds the output, once it has been shown. */
  discardOutput(): void {
    for (const spool of [...this.result.stdout, ...this.result.stderr]) spool.discard();
  }

  async #fillFolder(): Promise<void> {
    const { step, context } = this;
    context.recorder.makeFolder(step, step.label);
    if (step.function) await this.#callFunction();
    else context.workspace.files.distrustAll();
  }

  async #build(): Promise<void> {
    const { step, context, result } = this, { executor } = context;
    const recording = this.#recording = context.recorder.begin(step, this.read), began = performance.now();
    try {
      const work = step.template ? this.#execute(this.#ownCommand()) : executor.call(() => this.#callFunction());
      recording.started();
      await work;
      // A job may answer the signal by succeeding.
      if (executor.stopped) throw new StepFailure("the build was interrupted");
    } catch (error) {
      recording.failed();
      throw error;
    } finally {
      result.milliseconds = performance.now() - began;
    }
    context.workDone(step);
    recording.succeeded({ milliseconds: result.milliseconds, registeredSteps: this.#registeredSteps() });
  }

  #ownCommand(): Command {
    const { step } = this, command = step.command!;
    command.words.unshift(...this.context.tools.of(step).starter.launcherOf(step));
    return command;
  }

  /** For a command that the step's function runs. */
  #prepareFor(command: Command): void {
    const { step } = this, { workspace: { files }, tools, recorder } = this.context;
    this.context.announce(step);
    const inputs = tools.notMadeBy(step, tools.of(step).inputs.namedInputsOf(command));
    for (const file of inputs) files.observe(file);
    this.discovered(inputs);
    if (command.stdout !== undefined) recorder.makeFolder(step, parentOf(command.stdout));
  }

  #run(command: Command): Promise<ActionResult> {
    const { step } = this, { workspace: { files, listeners }, tools, executor } = this.context;
    for (const listener of listeners) listener.commandStarted?.(step, command);
    const { words, env, responseFile } = tools.of(step).starter.adapt(
      step,
      command,
      this.#recording?.bypassCaches ?? false,
    );
    return executor.run({
      words,
      responseFile,
      shell: command.shell,
      cwd: command.cwd,
      env: command.env ? { ...command.env, ...env } : env,
      timeoutSeconds: command.timeoutSeconds,
      outputs: step.outputs.map((file) => files.names[file]),
      stdoutFile: command.stdout,
      mayTrapSignals: !step.traits.makesBinaries,
      traced: step.traits.tracesInputs,
    });
  }

  async #execute(command: Command): Promise<void> {
    const ended = await this.#run(command), { termination } = ended;
    this.result.stdout.push(ended.stdout);
    this.result.stderr.push(ended.stderr);
    this.#recording?.commandEnded(command, ended);
    if (isSuccess(termination)) return;
    const name = command.shell === undefined ? command.words[0] : "the command";
    throw new StepFailure(describeTermination(name, termination), command, termination);
  }

  async #callFunction(): Promise<void> {
    const { step } = this, { graph, states } = this.context.workspace;
    if (await graph.within(step, () => step.function!.run(this)) === false) {
      throw new StepFailure("its builder returned false");
    }
    // It may have handed its own target to a step that it registered.
    const successors = graph.steps.slice(this.#firstChild)
      .filter((other) => other.target === step.target && !states.isFinished(other));
    if (successors.length > 0) await this.waitFor(successors);
  }

  /** A step registered after an `await` has no known parent, and counts against every function then running. */
  #registeredSteps(): boolean {
    const { step } = this, { steps } = this.context.workspace.graph;
    return step.function !== undefined &&
      steps.slice(this.#firstChild).some(({ parent }) => !parent || parent === step);
  }
}
