import { shellCommand } from "../engine/command.ts";
import type { FileId, Files } from "../engine/files.ts";
import { NONE, type Running, Step as Node, type StepOwner } from "../engine/step.ts";
import { RsconsError } from "../system/errors.ts";
import { expectOptions, NAME, wrongArgument } from "../system/expect.ts";
import { workingFolder } from "../system/paths.ts";
import type { CallSite } from "../system/place.ts";
import { checkText, isWords } from "./arguments.ts";
import { BarrierNames } from "./barrier_names.ts";
import { Expander, Literal, type Source } from "./expander.ts";
import type { Layer } from "./layer.ts";
import { type Place, TARGET_FILE } from "./place.ts";
import { isBuiltIn, planAction, planCommand } from "./plan.ts";
import type {
  Builder,
  Environment,
  Input,
  Language,
  Nested,
  OneOrMany,
  RunningStep,
  Step,
  VarFunction,
  Vars,
  VarValue,
} from "./types.ts";
import { checkedVars } from "./vars.ts";
import { isChanged, type OwnValue, varsView } from "./vars_view.ts";

/** How long a line of steps may be in which each was registered for the sake of the one before. */
const GENERATION_LIMIT = 1000;

function refuseEndlessHooks({ node, builder }: BuildStep): void {
  let generations = 0;
  for (let step = node.parent; step; step = step.parent) generations++;
  if (generations < GENERATION_LIMIT) return;
  throw new RsconsError(
    `A hook keeps registering ${builder} steps, since it also sees those that it registers. Have it test step.builder.`,
  );
}

/** A step as scripts and builders see it. The engine's side of it is `node`. */
export class BuildStep implements RunningStep, StepOwner, Source {
  readonly node: Node;
  /** The language that it compiles. */
  language: Language | undefined = undefined;
  /** Files that its command writes besides by its own options. */
  redirection: { stdout?: string; depfile?: string } | undefined = undefined;
  /** Its target was written with a `/` at the end. */
  intoFolder = false;
  /** While its builder's `run` is under way: the engine's side of that, and what it has started that is not over. */
  #running: { engine: Running; unfinished: Set<Promise<void>> } | undefined;
  #own: Map<string, OwnValue> | undefined;
  #view: Vars | undefined;

  constructor(
    readonly layer: Layer,
    public kind: Builder,
    target: FileId,
    sources: FileId[],
    readonly site: CallSite | undefined,
  ) {
    this.node = new Node(layer.place.host.engine.files, layer.place, this, target, sources);
  }

  get place(): Place {
    return this.layer.place;
  }

  get files(): Files {
    return this.place.host.engine.files;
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
    return this.place.env;
  }

  get ran(): boolean {
    return this.node.ran;
  }

  get vars(): Vars {
    const base = { names: () => this.layer.names(), lookUp: (name: string) => this.#inherited(name) };
    return this.#view ??= varsView(base, this.#own ??= new Map());
  }

  set vars(vars: Vars) {
    if (vars === this.#view) return;
    const given = checkedVars("step.vars", vars);
    for (const name of Object.keys({ ...this.vars, ...given })) this.vars[name] = given[name];
  }

  get hasOwnVars(): boolean {
    return this.#own !== undefined && [...this.#own.values()].some(isChanged);
  }

  depends(...inputs: Nested<Input>[]): Step {
    const { node } = this;
    node.depends = [...new Set([...node.depends, ...this.place.inputFiles("depends", inputs, this)])];
    return this;
  }

  produces(...files: Nested<string>[]): Step {
    this.addOutputs(this.place.outputFiles("produces", files, this));
    return this;
  }

  expand(text: string): string {
    return this.expandList(checkText("expand", "a string", text)).map((word) => this.place.rootedHere(word)).join(" ");
  }

  expandList(template: OneOrMany<string>): string[] {
    if (!isWords(template)) throw wrongArgument("expandList", "a string or a list of strings", template);
    return new Expander(this).words(template);
  }

  exec(command: OneOrMany<string>, options: { stdout?: string } = {}): Promise<void> {
    if (!isWords(command) || command.length === 0) throw wrongArgument("exec", "a command", command);
    expectOptions("exec", options, { stdout: NAME });
    const stdout = options.stdout && this.files.names[this.place.fileAt(options.stdout, workingFolder())];
    const given = typeof command === "string" ? shellCommand(command) : { words: [...command] };
    return this.#track(this.#run("exec").exec({ ...given, stdout }));
  }

  waitFor(...steps: Step[]): Promise<void> {
    const nodes = steps.flat().map((step) => {
      if (!(step instanceof BuildStep)) throw wrongArgument("waitFor", "steps", step);
      return step.node;
    });
    return this.#track(this.#run("waitFor").waitFor(nodes));
  }

  discovered(...files: string[]): void {
    this.#run("discovered").discovered(this.place.inputFiles("discovered", files, this));
  }

  /** Runs the builder's `setup`, and puts the step into the graph. */
  register(): this {
    this.kind.setup?.(this);
    this.place.host.engine.graph.add(this.node);
    return this;
  }

  /** Calls the builder's `run`. A command whose `await` was forgotten still belongs to the step. */
  async perform(engine: Running): Promise<unknown> {
    const { unfinished } = this.#running = { engine, unfinished: new Set() };
    try {
      const result = await this.kind.run!(this);
      while (unfinished.size > 0) await Promise.all(unfinished);
      return result;
    } finally {
      await Promise.allSettled(unfinished);
      this.#running = undefined;
    }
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
      if (node.index >= 0) this.place.host.engine.graph.claim(node, file);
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
    return this.place.rooted(path);
  }

  beforeBuild(): void {
    const hooks = this.place.buildHooks;
    if (hooks.length === 0 || !this.#reachesHooks) return;
    refuseEndlessHooks(this);
    for (const hook of hooks) hook(this);
  }

  plan(): void {
    const { node, kind } = this;
    BarrierNames.of(this.place).resolve(node, this.place);
    if (kind.command !== undefined) node.template = planCommand(this, kind);
    else if (kind.run) node.action = planAction(this, kind);
    if ("plan" in kind && isBuiltIn(kind)) (kind as PlanningBuilder).plan!(this);
  }

  lateOutputs(): readonly FileId[] {
    const { kind } = this;
    if (!("lateOutputs" in kind && isBuiltIn(kind))) return NONE;
    try {
      return (kind as PlanningBuilder).lateOutputs!(this).map((path) => this.files.path(path));
    } catch (error) {
      // A mistake in the variables is the next build's to report.
      if (error instanceof RsconsError) return NONE;
      throw error;
    }
  }

  afterBuild(): boolean {
    const hooks = this.place.postBuildHooks;
    if (hooks.length === 0 || !this.#reachesHooks) return false;
    for (const hook of hooks) hook(this);
    return true;
  }

  describe(): string {
    return this.kind.describe?.(this) ?? `${this.builder} ${this.target}`;
  }

  depfile(): string {
    const { target, place } = this, path = target + this.expandList("${DEPFILESUFFIX}").join("");
    return place.holds(target) && this.files.isPath(this.node.target) ? path : place.mirrored("o", path);
  }

  /** Shown in place of its insides, as in an error about a wrong argument. */
  [Symbol.for("Deno.customInspect")](): string {
    return `[${this.builder} step for ${this.target}]`;
  }

  get #reachesHooks(): boolean {
    return this.kind.name !== "Barrier";
  }

  #inherited(name: string): VarValue | Literal {
    const { files } = this;
    if (name === "_TARGET") return new Literal([this.target]);
    if (name === "_SOURCES") {
      return new Literal(this.node.sources.filter((f) => files.isPath(f)).map((f) => files.names[f]));
    }
    return name === "_DEPFILE" ? new Literal([this.redirection?.depfile ?? this.depfile()]) : this.layer.lookUp(name);
  }

  #run(method: string): Running {
    if (!this.#running) throw new RsconsError(`${method} works only inside a builder's run.`);
    return this.#running.engine;
  }

  #track(work: Promise<void>): Promise<void> {
    const { unfinished } = this.#running!, tracked = work.finally(() => unfinished.delete(tracked));
    unfinished.add(tracked);
    return tracked;
  }
}

/** A built-in builder may have a last word when the build starts. */
export interface PlanningBuilder extends Builder {
  plan?(step: BuildStep): void;
  /** The outputs that planning will add, for `clean`, which plans nothing. */
  lateOutputs?(step: BuildStep): string[];
}
