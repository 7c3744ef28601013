import type { FileId } from "../engine/files/files.ts";
import { captureCallSite } from "../system/call_site.ts";
import { RsconsError } from "../system/errors.ts";
import { isName, isRecord, wrongArgument } from "../system/expect.ts";
import { nameOf, workingFolder } from "../system/fs/paths.ts";
import { stdout, warn } from "../system/output.ts";
import { didYouMean } from "../system/suggest.ts";
import { parseFlags, parsePrintedFlags } from "../toolchains/gnu/flags.ts";
import type { BuildToolchain } from "../toolchains/toolchain.ts";
import { checkSynchronous, checkText, isWords } from "./arguments.ts";
import type { EnvHost } from "./host.ts";
import { checkBuilder, checkEcho, checkJobs, readEnvArguments } from "./options.ts";
import { notePlainName } from "./plain_names.ts";
import { EnvScope, type Hook } from "./scope.ts";
import { BarrierNames } from "./steps/barrier_names.ts";
import { BuildStep, type PlanningBuilder } from "./steps/build_step.ts";
import { isBuiltIn } from "./steps/built_in.ts";
import { CallVars } from "./steps/call_vars.ts";
import { STRAY_MEMBERS } from "./stray_members.ts";
import { toolchainOf } from "./toolchain_of.ts";
import { ToolchainVars } from "./toolchain_vars.ts";
import type {
  Builder,
  Environment,
  EnvOptions,
  Input,
  Nested,
  OneOrMany,
  Register,
  SomeVars,
  Step,
  Target,
  Toolchain,
  Vars,
} from "./types.ts";
import { asTemplate, Literal, soleReference } from "./vars/expander.ts";
import { checkedVars, copyVars, mergeVars, showValue } from "./vars/values.ts";

/** Whether a target is one of configure's folders, and no variable of the script's that has its name. */
function isInstallFolder(target: Target, vars: CallVars): boolean {
  const name = typeof target === "string" ? soleReference(target) : undefined;
  return name !== undefined && /^(prefix|(bin|lib|include|data)dir)$/.test(name) &&
    vars.lookUp(name) instanceof Literal;
}

function warnOfEarlierPrograms(scope: EnvScope): void {
  const early = scope.engine.graph.steps.find((node) =>
    node.scope === scope && node.traits.links && !node.hooksRan && !nameOf(node.label).includes(".") &&
    (node.owner as BuildStep).callVars.overrides?.CC === undefined
  );
  if (early) {
    warn(`${early.label} was named before CC was set, and so lacks its suffix. Set CC before the builder call.`);
  }
}

/** An environment, less the functions that its builders add. */
class Env {
  readonly #scope: EnvScope;
  readonly #callVars: CallVars;
  readonly #builders = new Map<string, Builder>();
  readonly #namedToolchain: BuildToolchain | undefined;
  /** The names of the results that it has. */
  readonly #uses: readonly string[];
  readonly name: string | undefined;
  readonly vars: Vars;

  /** With `original`, it starts from a copy of that one's variables. */
  constructor(host: EnvHost, name: string | undefined, options: EnvOptions, original?: Env) {
    const { configuration } = host, given = options.toolchain as BuildToolchain | undefined;
    const named = this.#namedToolchain = given ?? (original && original.#namedToolchain);
    const toolchainVars = original
      ? original.#scope.toolchainVars.copy(given)
      : new ToolchainVars(named ?? configuration.defaultToolchain);
    const uses = [options.use ?? []].flat(), inherited = original ? original.#uses : [];
    this.#uses = [...inherited, ...uses];
    this.name = name;
    this.vars = toolchainVars.vars;
    this.#scope = new EnvScope(host, this as unknown as Environment, toolchainVars, name);
    this.#callVars = new CallVars(this.#scope);
    toolchainVars.expandCompiler = () => this.#callVars.words("${CC}");
    if (!original) configuration.applyDefaults(toolchainVars, named);
    const startsAfresh = !original || given !== undefined;
    for (const use of startsAfresh ? [undefined, ...this.#uses] : uses) {
      configuration.applyResults(toolchainVars, named, use);
    }
    if (!original) toolchainVars.endSetUp();
    toolchainVars.onProgramSuffix = () => warnOfEarlierPrograms(this.#scope);
  }

  static create(host: EnvHost, where: string, args: readonly unknown[], original?: Env): Environment {
    const { options, setup } = readEnvArguments(where, args);
    const name = host.admit(options.name);
    const from = (part: "vars" | "builders" | "hooks"): Env | undefined =>
      (options.clone?.includes(part) ?? true) ? original : undefined;
    const toolchain = options.toolchain ?? (original && !from("vars") ? original.#namedToolchain : undefined);
    const env = new Env(host, name, { ...options, toolchain }, from("vars"));
    env.#scope.independent = options.independent ?? (original ? original.#scope.independent : false);
    env.echo = options.echo ?? original?.echo ?? "short";
    env.jobs = options.jobs ?? original?.jobs;
    for (const builder of from("builders") ? original!.#builders.values() : host.builders()) env.#add(builder);
    if (from("hooks")) {
      env.#scope.buildHooks.push(...original!.#scope.buildHooks);
      env.#scope.postBuildHooks.push(...original!.#scope.postBuildHooks);
    }
    host.created(env.#scope.env, setup);
    return env.#scope.env;
  }

  get buildRoot(): string {
    return this.#scope.buildRoot;
  }

  set buildRoot(_path: string) {
    throw new RsconsError("buildRoot cannot be set. It follows from the environment's name and the -b option.");
  }

  get toolchain(): Toolchain {
    return this.#scope.toolchainVars.toolchain;
  }

  set toolchain(_toolchain: Toolchain) {
    throw new RsconsError("toolchain cannot be set. Give it as an option, as in env({ toolchain }).");
  }

  get echo(): Environment["echo"] {
    return this.#scope.echo;
  }

  set echo(echo: Environment["echo"]) {
    this.#scope.echo = checkEcho(echo);
  }

  get jobs(): number | undefined {
    return this.#scope.jobs;
  }

  set jobs(jobs: number | undefined) {
    this.#scope.jobs = checkJobs(jobs);
  }

  clone(...args: unknown[]): Environment {
    return Env.create(this.#scope.host, "clone", args, this);
  }

  addBuilder(builder: Builder): Register {
    return this.#add(builder);
  }

  builder(name: string): Register {
    if (this.#builders.has(name)) return (this as unknown as Record<string, Register>)[name];
    const known = [...this.#builders.keys()].sort(), hint = didYouMean(String(name), known);
    throw new RsconsError(`Unknown builder '${String(name)}'.${hint || ` The builders are ${known.join(", ")}.`}`);
  }

  addBuildHook(hook: Hook): void {
    this.#scope.buildHooks.push(checkSynchronous("addBuildHook", hook));
  }

  addPostBuildHook(hook: Hook): void {
    this.#scope.postBuildHooks.push(checkSynchronous("addPostBuildHook", hook));
  }

  depends(target: Input, ...inputs: Nested<Input>[]): void {
    const files = this.#files("depends", inputs);
    if (target instanceof BuildStep) target.node.depends = [...new Set([...target.node.depends, ...files])];
    else for (const file of this.#files("depends", target)) this.#declare(file, files, []);
  }

  buildAfter(targets: Nested<Input>, prerequisites: Nested<Input>): void {
    const files = this.#files("buildAfter", prerequisites);
    for (const file of this.#files("buildAfter", targets)) this.#declare(file, [], files);
  }

  produces(target: Input, ...files: Nested<string>[]): void {
    const name = this.#files("produces", target).map((file) => this.#scope.engine.files.label(file));
    const step = target instanceof BuildStep ? target : this.stepFor(target as Target);
    if (step) return void step.produces(...files);
    throw new RsconsError(`produces: no step makes ${name}. Register its step first.`);
  }

  barrier(): void {
    this.#scope.barriers++;
  }

  clearTargets(): void {
    const { graph } = this.#scope.engine;
    graph.drop(
      graph.steps.filter((step) => step.scope === this.#scope && graph.states.isOutsideBuild(step)),
    );
  }

  stepFor(target: Target): Step | undefined {
    const { graph } = this.#scope.engine, [file] = this.#files("stepFor", target);
    let step = file === undefined ? undefined : graph.producerOf(file);
    if (step && step.scope !== this.#scope) {
      step = graph.steps.findLast((s) => s.scope === this.#scope && s.target === file) ?? step;
    }
    return step?.owner as BuildStep | undefined;
  }

  expand(text: string, vars?: SomeVars): string {
    return this.expandList(checkText("expand", "a string", text), vars).map((word) => this.expandPath(word)).join(" ");
  }

  expandList(template: OneOrMany<string>, vars?: SomeVars): string[] {
    if (!isWords(template)) throw wrongArgument("expandList", "a string or a list of strings", template);
    return this.#callVarsWith("expand", vars).words(template);
  }

  expandPath(path: string): string {
    return this.#scope.rootedHere(checkText("expandPath", "a path", path));
  }

  parseFlags(flags: string): Record<string, string[]> {
    checkText("parseFlags", "a string", flags);
    const isMsvc = this.toolchain.kind === "msvc";
    if (flags[0] !== "!") return parseFlags(flags, undefined, isMsvc);
    // What a tool prints is text: the linker's `${ORIGIN}` is no variable of ours.
    const printed = Object.entries(parsePrintedFlags(flags.slice(1), (line) => this.shell(line), isMsvc));
    return Object.fromEntries(printed.map(([name, words]) => [name, words.map(asTemplate)]));
  }

  mergeFlags(flags: string | SomeVars): void {
    mergeVars(this.vars, typeof flags === "string" ? this.parseFlags(flags) : checkedVars("mergeFlags", flags));
  }

  shell(command: string): string {
    return this.#scope.host.capture(checkText("shell", "a command", command));
  }

  dump(): void {
    for (const name of Object.keys(this.vars).sort()) {
      stdout.line(`${name} => ${showValue(this.vars[name])}`);
    }
  }

  #declare(file: FileId, depends: FileId[], after: FileId[]): void {
    this.#scope.declare(file, depends, after);
    BarrierNames.of(this.#scope).declare(file, { scope: this.#scope, depends, after });
  }

  #files(where: string, inputs: unknown): FileId[] {
    return this.#scope.inputFiles(where, inputs, this.#callVars);
  }

  #callVarsWith(where: string, vars: SomeVars | undefined): CallVars {
    const scope = this.#scope;
    scope.toolchainVars.follow();
    if (vars === undefined) return this.#callVars;
    const callVars = new CallVars(scope, checkedVars(where, vars));
    if (vars.CC === undefined) return callVars;
    const changes = copyVars(scope.toolchainVars.changesFor(toolchainOf({ callVars })));
    return new CallVars(scope, { ...changes, ...callVars.overrides });
  }

  #add(builder: Builder): Register {
    checkBuilder(builder, (name) => name in this && !this.#builders.has(name));
    const { name } = builder, scope = this.#scope, whereSources = `${name}: the sources`;
    const register: Register = (target, sources = [], vars) => {
      const callVars = this.#callVarsWith(name, vars), cwd = workingFolder();
      const named = isRecord(target) && typeof target.phony === "string";
      if (!named && !isName(target)) throw wrongArgument(name, "a path or phony(name) as the target", target);
      const paths = named ? [] : scope.outputPaths(name, target, callVars);
      if (!named && paths.length === 0) throw new RsconsError(`${name}: the target '${target}' expands to nothing.`);
      const filesKnown = scope.engine.files.names.length;
      const [file, ...others] = named
        ? [scope.claimPhony(target.phony as string)]
        : paths.map((path) => scope.fileAt(path, cwd));
      const step = new BuildStep(
        callVars,
        builder,
        file,
        scope.inputFiles(whereSources, sources, callVars, cwd),
        captureCallSite(register),
      );
      step.intoFolder = paths[0]?.endsWith("/") || paths[0]?.endsWith("/.") || isInstallFolder(target, callVars);
      step.addOutputs(others);
      step.register();
      if (step.node.traits.links) notePlainName(scope.engine, file, step.node, file < filesKnown);
      return step;
    };
    this.#builders.set(name, builder);
    const method = isBuiltIn(builder) && (builder as PlanningBuilder).method?.(register, scope) || register;
    Object.defineProperty(this, name, { value: method, configurable: true, writable: true });
    return register;
  }
}

Object.setPrototypeOf(Env.prototype, STRAY_MEMBERS);

/** Takes the arguments of `env`. */
export function createEnvironment(host: EnvHost, ...args: unknown[]): Environment {
  return Env.create(host, "env", args);
}

/** An environment that only expands variables, and is no part of the project. */
export function scratchEnvironment(host: EnvHost, options: EnvOptions): Environment {
  return new Env(host, undefined, options) as unknown as Environment;
}
