import { FileKind } from "../../system/fs/stat.ts";
import type { FileId, Files } from "../files/files.ts";
import { NONE, type Step } from "../graph/step.ts";
import type { OutputIndex, StepTools, ToolContext, ToolsFactory, ToolStore } from "../graph/tools.ts";
import type { Workspace } from "../workspace.ts";
import type { Leftovers } from "./leftovers.ts";

/** The tools of one build's steps, and the view of the build that those tools get. */
export class BuildTools implements ToolContext {
  readonly files: Files;
  readonly outputs: OutputIndex;
  readonly store: ToolStore;
  readonly audits: boolean;
  readonly launcher: string | undefined;
  readonly color: boolean;
  readonly #made = new Map<ToolsFactory, StepTools>();
  #toAskFor: Step[] = [];

  constructor(private readonly workspace: Workspace, private readonly leftovers: Leftovers) {
    this.files = workspace.files;
    this.outputs = workspace.graph.aliases;
    this.store = workspace.state;
    this.audits = workspace.options.audit;
    this.launcher = workspace.options.launcher;
    this.color = workspace.options.color;
  }

  of(step: Step): StepTools {
    const factory = step.plan!.tools;
    let tools = this.#made.get(factory);
    if (!tools) this.#made.set(factory, tools = factory(this));
    return tools;
  }

  all(): StepTools[] {
    return [...this.#made.values()];
  }

  askAhead(step: Step): Promise<unknown> | undefined {
    return step.template && this.of(step).inputs.askAhead?.(step);
  }

  /** Is told which steps the build expects to run. Any but a tool that makes binaries might install another tool. */
  expect(steps: readonly Step[]): void {
    if (!steps.every((step) => step.traits.makesBinaries)) return;
    this.#toAskFor = [steps.find(({ traits }) => traits.compiles), steps.find(({ traits }) => traits.links)]
      .filter((step) => step !== undefined);
  }

  /** Asks ahead for the first compile that is expected, and in a later call for the first link. */
  askForNext(): void {
    const step = this.#toAskFor.shift(), [program] = step ? this.namedInputs(step) : NONE;
    if (program !== undefined && !this.makerOf(program) && !this.askAhead(step!)) this.askForNext();
  }

  makerOf(file: FileId): Step | undefined {
    return this.workspace.graph.makerOf(file);
  }

  readForMaking(file: FileId): readonly FileId[] {
    const maker = this.makerOf(file);
    return (maker && this.workspace.records.of(maker.key)?.read()) ?? NONE;
  }

  isAvailable(file: FileId): boolean {
    return this.makerOf(file) !== undefined ||
      (this.files.kind(file) === FileKind.File && !this.leftovers.isObsolete(file));
  }

  /** The inputs that a step's command names. Its own output is none, even if the command names that. */
  namedInputs(step: Step): readonly FileId[] {
    if (!step.template) return NONE;
    const inputs = this.of(step).inputs.namedInputs(step);
    for (let i = 0; i < inputs.length; i++) if (this.makerOf(inputs[i]) === step) return this.notMadeBy(step, inputs);
    return inputs;
  }

  /** All inputs but the sources that are known before a step runs. */
  otherInputs(step: Step): readonly FileId[] {
    const named = this.namedInputs(step);
    return step.depends.length === 0 ? named : step.depends.concat(named);
  }

  notMadeBy(step: Step, files: readonly FileId[]): FileId[] {
    return files.filter((file) => this.makerOf(file) !== step);
  }
}
