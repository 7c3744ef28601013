import type { FileId, Files } from "../../engine/files/files.ts";
import type { Command, CommandTemplate, RunSettings } from "../../engine/graph/command.ts";
import { type JobControl, NONE, type Plan, Step as Node, type StepOwner } from "../../engine/graph/step.ts";
import { makesHeaders } from "../../engine/schedule/group_waits.ts";
import { type CallSite, captureCallSite } from "../../system/call_site.ts";
import { RsconsError } from "../../system/errors.ts";
import { wrongArgument } from "../../system/expect.ts";
import { impliedOutputs } from "../../toolchains/implied_outputs.ts";
import { isIncludable } from "../../toolchains/suffixes.ts";
import { gnuTools, toolsFor } from "../../toolchains/tools.ts";
import { checkText, isWords } from "../arguments.ts";
import { type EnvScope, TARGET_FILE } from "../scope.ts";
import { toolchainOf } from "../toolchain_of.ts";
import type {
  Builder,
  Environment,
  Input,
  Language,
  Nested,
  OneOrMany,
  RunningStep,
  Step,
  Usable,
  VarFunction,
  Vars,
  VarValue,
} from "../types.ts";
import { linkedAt, takeLibraries } from "../usage/library_graph.ts";
import { Usage } from "../usage/usage.ts";
import { UsedVars } from "../usage/used_vars.ts";
import { Expander, Literal, type VarSource } from "../vars/expander.ts";
import { checkedVars } from "../vars/values.ts";
import { isChanged, type OwnValue, varsView } from "../vars/view.ts";
import { BarrierNames } from "./barrier_names.ts";
import { type BuiltInBuilder, isBuiltIn } from "./built_in.ts";
import { noteOnForeignProgram } from "./built_programs.ts";
import type { CallVars } from "./call_vars.ts";
import { destdirOf, staged } from "./destdir.ts";
import { refuseEndlessHooks } from "./endless_hooks.ts";
import { FunctionRun } from "./function_run.ts";
import { joinJobPool } from "./job_pools.ts";
import { getsHeaderPath, planCommand, planFunction } from "./plan.ts";
import { offerPlan, sharedPlanFor } from "./shared_plan.ts";
import { traitsOf } from "./traits.ts";

/** A step as scripts and builders see it. The engine's side of it is `node`. */
export class BuildStep implements RunningStep, StepOwner, VarSource {
  readonly node: Node;
  /** The language that it compiles. */
  language: Language | undefined = undefined;
  /** Files that its command writes besides by its own options. */
  redirection: { stdout?: string; depfile?: string } | undefined = undefined;
  /** Where and how its command runs. */
  runSettings: RunSettings | undefined = undefined;
  /** A command that was derived from another step's, and takes the place of its builder's. */
  fixedCommand: CommandTemplate | undefined = undefined;
  /** Its target was written with a `/` at the end. */
  intoFolder = false;
  /** The objects that were registered for its sources. */
  objects: readonly BuildStep[] = NONE;
  #running: FunctionRun | undefined;
  #usage: Usage | undefined;
  #settled = false;
  #own: Map<string, OwnValue> | undefined;
  #view: Vars | undefined;

  constructor(
    public callVars: CallVars,
    readonly kind: Builder,
    target: FileId,
    sources: FileId[],
    readonly site: CallSite | undefined,
  ) {
    this.node = new Node(callVars.scope.engine.files, callVars.scope, this, traitsOf(kind), target, sources);
  }

  get scope(): EnvScope {
    return this.callVars.scope;
  }

  get files(): Files {
    return this.scope.engine.files;
  }

  get [TARGET_FILE](): FileId {
    return this.node.target;
  }

  get builder(): string {
    return this.kind.name;
  }

  /** A hook translated from Ruby would otherwise quietly match no step. */
  get name(): never {
    throw new RsconsError("A step has no 'name'. Its builder's name is step.builder.");
  }

  get target(): string {
    return this.node.label;
  }

  get sources(): readonly string[] {
    return this.node.sources.map((file) => this.files.label(file));
  }

  get env(): Environment {
    return this.scope.env;
  }

  get ran(): boolean {
    return this.scope.engine.states.ran.has(this.node);
  }

  get vars(): Vars {
    const base = { names: () => this.callVars.names(), lookUp: (name: string) => this.#inherited(name, this.#settled) };
    return this.#view ??= varsView(base, this.#own ??= new Map());
  }

  set vars(vars: Vars) {
    if (vars === this.#view) return;
    const given = checkedVars("step.vars", vars);
    for (const name of Object.keys({ ...this.vars, ...given })) this.vars[name] = given[name];
  }

  get usage(): Usage {
    return this.#usage ??= new Usage(this.node, this.callVars);
  }

  get hasOwnVars(): boolean {
    return this.#own !== undefined && [...this.#own.values()].some(isChanged);
  }

  depends(...inputs: Nested<Input>[]): Step {
    const { node } = this;
    node.depends = [...new Set([...node.depends, ...this.scope.inputFiles("depends", inputs, this)])];
    return this;
  }

  uses(...items: Nested<Usable>[]): Step {
    return this.#declare("uses", items);
  }

  exports(...items: Nested<Usable>[]): Step {
    return this.#declare("exports", items);
  }

  produces(...files: Nested<string>[]): Step {
    this.addOutputs(this.scope.outputFiles("produces", files, this));
    return this;
  }

  expand(text: string): string {
    return this.expandList(checkText("expand", "a string", text)).map((word) => this.scope.rootedHere(word)).join(" ");
  }

  expandList(template: OneOrMany<string>): string[] {
    if (!isWords(template)) throw wrongArgument("expandList", "a string or a list of strings", template);
    return new Expander(this).words(template);
  }

  exec(command: OneOrMany<string>, options: { stdout?: string } = {}): Promise<void> {
    return this.#run("exec").exec(this.scope, command, options);
  }

  waitFor(...steps: Step[]): Promise<void> {
    return this.#run("waitFor").waitFor(steps);
  }

  discovered(...files: string[]): void {
    this.#run("discovered").job.discovered(this.scope.inputFiles("discovered", files, this));
  }

  /** The engine's side of its builder's `run`, while that is under way. */
  get job(): JobControl {
    return this.#run("job").job;
  }

  /** Runs the builder's `setup`, and puts the step into the graph. */
  register(): this {
    if (this.kind.traits?.installs) this.#moveUnderDestdir();
    if (this.kind.traits?.printsTarget && this.files.isPath(this.node.target)) {
      this.redirection = { stdout: this.target };
    }
    this.kind.setup?.(this);
    this.scope.engine.graph.add(this.node);
    return this;
  }

  /** Calls the builder's `run`. */
  perform(job: JobControl): Promise<unknown> {
    this.#running = new FunctionRun(job);
    return this.#running.perform(() => this.kind.run!(this)).finally(() => this.#running = undefined);
  }

  /** A step like this one, with variables of its own and another target, that is in no graph. */
  copyFor(target: FileId): BuildStep {
    const copy = new BuildStep(this.callVars, this.kind, target, this.node.sources, undefined);
    copy.#own = new Map(this.#own);
    copy.#settled = true;
    return copy;
  }

  /** Only before the step is in the graph. */
  retarget(path: string): void {
    this.node.target = this.node.key = this.node.outputs[0] = this.files.path(path);
  }

  addOutputs(files: readonly FileId[]): void {
    const { node } = this;
    for (const file of files) {
      if (node.outputs.includes(file)) continue;
      node.outputs.push(file);
      if (node.index >= 0) this.scope.engine.graph.claim(node, file);
    }
  }

  /** Adds words to one of its lists, once however often the step is planned. */
  addWords(name: string, words: readonly string[]): void {
    const present = [this.vars[name] ?? []].flat() as string[];
    if (!words.every((word, i) => word === present.at(i - words.length))) this.vars[name] = [...present, ...words];
  }

  /** `markers` take the place of the variables that every step sets. */
  lookUp(name: string, markers?: Record<string, Literal>): VarValue | Literal {
    const own = this.#own?.get(name);
    return own && isChanged(own) ? own.value : markers?.[name] ?? this.#inherited(name);
  }

  call(value: VarFunction): unknown {
    return value({ env: this.env, vars: this.vars });
  }

  rooted(path: string): string {
    return this.scope.rooted(path);
  }

  beforeBuild(): void {
    const hooks = this.scope.buildHooks;
    // An object comes before its program.
    if (this.node.movable) (this.node.parent!.owner as BuildStep).#settleVars();
    this.#settleVars();
    if (hooks.length > 0 && this.#reachesHooks) {
      refuseEndlessHooks(this.node, this.builder);
      for (const hook of hooks) hook(this);
    }
    if (!this.node.movable) this.#builtIn?.afterHooks?.(this);
  }

  plan(): Plan {
    const shared = sharedPlanFor(this);
    if (shared) return shared;
    const plan = this.#planAlone();
    if (this.#builtIn?.plansAlike?.(this)) offerPlan(this, plan);
    return plan;
  }

  noteOnFailure(command: Command): string | undefined {
    return noteOnForeignProgram(this.scope.engine, this.node, command);
  }

  hasHeaderOutput(): boolean {
    return this.node.outputs.some((file) => isIncludable(this.files.names[file]));
  }

  lateOutputs(): readonly FileId[] {
    try {
      return this.#builtIn?.lateOutputs?.(this).map((path) => this.files.path(path)) ?? NONE;
    } catch (error) {
      // A mistake in the variables is the next build's to report.
      if (error instanceof RsconsError) return NONE;
      throw error;
    }
  }

  afterBuild(): boolean {
    const hooks = this.scope.postBuildHooks;
    if (hooks.length === 0 || !this.#reachesHooks) return false;
    for (const hook of hooks) hook(this);
    return true;
  }

  describe(): string {
    return this.kind.describe?.(this) ?? `${this.builder} ${this.target}`;
  }

  depfile(): string {
    const { target, scope } = this, path = target + this.expandList("${DEPFILESUFFIX}").join("");
    return scope.holds(target) && this.files.isPath(this.node.target) ? path : scope.mirrored("o", path);
  }

  /** Shown in place of its insides, as in an error about a wrong argument. */
  [Symbol.for("Deno.customInspect")](): string {
    return `[${this.builder} step for ${this.target}]`;
  }

  #planAlone(): Plan {
    const { node } = this, kind: PlanningBuilder = this.kind;
    BarrierNames.of(this.scope).resolve(node, this.scope);
    if (this.#usage?.declared.length && !(node.traits.links && this.#builtIn)) takeLibraries(this.#usage);
    if (this.lookUp("TRACE_INPUTS") === true) node.setTraits({ tracesInputs: true });
    joinJobPool(this);
    if (kind.command === undefined && !this.fixedCommand) {
      const runs = kind.run !== undefined && (!isBuiltIn(kind) || (kind.plan?.(this) ?? true));
      return { template: undefined, function: runs ? planFunction(this, kind) : undefined, tools: gnuTools };
    }
    const expanded = this.fixedCommand ?? planCommand(this, kind);
    const template = this.#builtIn?.refine?.(this, expanded) ?? expanded;
    const implied = impliedOutputs(node, template, this.files, this.scope.engine.graph);
    if (implied.length > 0) this.addOutputs(implied);
    const mayInfer = !node.traits.readsHeaders && kind.traits?.readsHeaders === undefined;
    // Steps that make headers would all wait for each other, and so run one by one.
    if (mayInfer && getsHeaderPath(template) && !makesHeaders(node)) node.setTraits({ readsHeaders: true });
    return { template, function: undefined, tools: toolsFor(template, node.traits, () => toolchainOf(this)) };
  }

  /** Only a target that a script gave: those of the steps that this one registers are made from it. */
  #moveUnderDestdir(): void {
    const { node, files } = this;
    const destdir = node.parent || !files.isPath(node.target) ? "" : destdirOf(this);
    if (destdir) this.retarget(staged(this.target, destdir, files.root));
  }

  #declare(where: "uses" | "exports", items: readonly unknown[]): Step {
    this.usage.declare(where, items, captureCallSite(this[where]));
    this.#takeUsedVars();
    return this;
  }

  /** Until it uses something, a step shares its variables, and so its expanded commands, with others. */
  #takeUsedVars(): void {
    if (this.callVars instanceof UsedVars && this.callVars.usage === this.usage) return;
    this.callVars = new UsedVars(this.callVars, this.usage);
    for (const object of this.objects) object.callVars = this.callVars;
  }

  /** From here on `vars` shows what the step uses, and so that is added to what the script has changed there. */
  #settleVars(): void {
    if (this.#settled) return;
    this.#settled = true;
    const { traits: { links, archives }, sources } = this.node, { engine } = this.scope;
    const mayHaveLibraries = (links || archives) && !this.#usage?.hasOnlyOwnObjects;
    if (mayHaveLibraries && sources.some((file) => linkedAt(engine, file) !== undefined)) this.#takeUsedVars();
    if (!this.#own || !(this.callVars instanceof UsedVars)) return;
    for (const [name, own] of this.#own) if (isChanged(own)) own.value = this.callVars.applyTo(name, own.value);
  }

  get #reachesHooks(): boolean {
    return this.kind.name !== "Barrier" && !this.#builtIn?.skipsHooks;
  }

  get #builtIn(): PlanningBuilder | undefined {
    return isBuiltIn(this.kind) ? this.kind : undefined;
  }

  #inherited(name: string, withUsed = true): VarValue | Literal {
    const { files, callVars } = this;
    if (name === "_TARGET") return new Literal([this.target]);
    if (name === "_SOURCES") {
      return new Literal(this.node.sources.filter((f) => files.isPath(f)).map((f) => files.names[f]));
    }
    return name === "_DEPFILE"
      ? new Literal([this.redirection?.depfile ?? this.depfile()])
      : (withUsed || !(callVars instanceof UsedVars) ? callVars : callVars.base).lookUp(name);
  }

  #run(method: string): FunctionRun {
    if (!this.#running) throw new RsconsError(`${method} works only inside a builder's run.`);
    return this.#running;
  }
}

export type PlanningBuilder = BuiltInBuilder<BuildStep>;
