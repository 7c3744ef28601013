import { readTextIfPresent, removeQuietly } from "../system/disk.ts";
import { messageOf, RsconsError } from "../system/errors.ts";
import { Spool } from "../system/job.ts";
import { warn } from "../system/output.ts";
import { isAbsolutePath, parentOf } from "../system/paths.ts";
import { ABSENT, FOLDER, probe } from "../system/stat.ts";
import { type Command, simpleCommands } from "./command.ts";
import { parseDepfile } from "./depfile.ts";
import type { StepResult } from "./events.ts";
import type { FileId } from "./files.ts";
import type { Freshness } from "./freshness.ts";
import type { ImplicitInputs } from "./implicit.ts";
import * as L from "./layout.ts";
import type { LinkInputs } from "./link_inputs.ts";
import type { Listed, Lookout } from "./lookout.ts";
import { makeFolderFor, Outputs } from "./outputs.ts";
import type { Processes } from "./processes.ts";
import type { RecordAt } from "./records.ts";
import type { Running, Step } from "./step.ts";
import { Vigil } from "./vigil.ts";
import type { Workspace } from "./workspace.ts";

/** What a running step needs of its build. */
export interface RunContext {
  readonly workspace: Workspace;
  readonly processes: Processes;
  readonly freshness: Freshness;
  readonly implicit: ImplicitInputs;
  readonly linkInputs: LinkInputs;
  readonly lookout: Lookout;
  launcherFor(step: Step): readonly string[];
  announce(step: Step): void;
  /** The step's command has succeeded, and the next job need not wait for its record. */
  workDone(step: Step): void;
  waitFor(step: Step, others: readonly Step[]): Promise<void>;
}

/** A step failed for a reason that its message gives in full. */
export class StepFailure extends RsconsError {
  constructor(message: string, readonly command?: Command) {
    super(message);
  }
}

/** A compiler cache does not notice a header that has come to hide another, and would give the old object. */
const RECACHE = { CCACHE_RECACHE: "1", SCCACHE_RECACHE: "1" };

/** One run of one step, from its first look at its inputs to its record. */
export class Run implements Running {
  /** What the step turned out to read, besides its declared inputs. */
  readonly read: Set<FileId> = new Set();
  readonly result: StepResult;
  readonly #workspace: Workspace;
  readonly #firstChild: number;
  /** Where a library would have been found first. */
  #absent: readonly FileId[] = [];
  #listed?: Listed;
  #doubtful = false;
  #bypassesCache = false;

  constructor(private readonly context: RunContext, private readonly step: Step) {
    const { state, graph } = this.#workspace = context.workspace;
    this.result = { stdout: new Spool(state.path), stderr: new Spool(state.path), milliseconds: 0 };
    this.#firstChild = graph.steps.length;
  }

  /** Never rejects: a failure is in `result`. */
  async perform(): Promise<void> {
    const { step, result } = this;
    try {
      if (this.#workspace.options.dryRun) await this.#pretend();
      else if (step.folder) await this.#fillFolder();
      else await this.#runAndRecord();
    } catch (error) {
      result.failure = messageOf(error);
      if (error instanceof StepFailure) result.command = error.command;
      else result.error = error;
    }
  }

  async exec(command: Command): Promise<void> {
    this.context.announce(this.step);
    const { files, graph } = this.#workspace;
    for (const words of command.shell === undefined ? [command.words] : simpleCommands(command.shell)) {
      const inputs = this.context.implicit.ofCommand(words).filter((file) => graph.producerOf(file) !== this.step);
      for (const file of inputs) files.observe(file);
      this.discovered(inputs);
    }
    if (command.stdout !== undefined) makeFolderFor(this.#workspace, this.step, parentOf(command.stdout));
    await this.#execute(command, this.result.stdout);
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

  #command(): Command {
    const command = this.step.command!;
    command.words.unshift(...this.context.launcherFor(this.step));
    return command;
  }

  async #pretend(): Promise<void> {
    const { step } = this;
    if (step.folder && step.action) await this.#act();
    if (step.template) { for (const each of this.#workspace.listeners) each.commandStarted?.(step, this.#command()); }
  }

  async #fillFolder(): Promise<void> {
    makeFolderFor(this.#workspace, this.step, this.step.label);
    if (this.step.action) await this.#act();
    else this.#workspace.files.distrustAll();
  }

  async #execute(command: Command, out: Spool): Promise<void> {
    const { step } = this;
    for (const listener of this.#workspace.listeners) listener.commandStarted?.(step, command);
    const failure = await this.context.processes.run(command, {
      takesResponseFile: step.predictable,
      mayTrapSignals: !step.predictable,
      launcherLength: this.context.launcherFor(step).length,
      env: this.#bypassesCache ? RECACHE : undefined,
      out,
      err: this.result.stderr,
    });
    if (failure !== undefined) throw new StepFailure(failure, command);
  }

  async #act(): Promise<void> {
    const { step } = this, { graph } = this.#workspace;
    if (await graph.within(step, () => step.action!.run(this)) === false) {
      throw new StepFailure("its builder returned false");
    }
    const heirs = graph.steps.slice(this.#firstChild).filter((other) =>
      other.target === step.target && !other.finished
    );
    if (heirs.length > 0) await this.waitFor(heirs);
  }

  async #runCommand(depfile: string | undefined): Promise<void> {
    const { step } = this, command = this.#command();
    const rules = depfile === "-" ? new Spool(this.#workspace.state.path) : undefined;
    try {
      await this.#execute(command, rules ?? this.result.stdout);
      if (depfile === undefined) return;
      const text = rules?.text() ?? readTextIfPresent(depfile);
      if (text !== undefined) this.#takeDepfile(text);
      else if (step.template!.options.requiresDepfile) throw new StepFailure(`it did not write ${depfile}`, command);
    } finally {
      rules?.discard();
      const isOutput = step.outputs.some((file) => this.#workspace.files.names[file] === depfile);
      if (!rules && depfile !== undefined && !isOutput) removeQuietly(depfile);
    }
  }

  #takeDepfile(text: string): void {
    const { files } = this.#workspace;
    for (const path of parseDepfile(text)) {
      const file = files.path(path);
      this.read.add(file);
      if (!files.wasObserved(file) && probe(path) === ABSENT) {
        this.#doubtful ||= this.step.compiles || path.includes("\ufffd");
      }
      // Where `..` follows a link, the same spelling leads elsewhere once the link is changed.
      if (/[^./]\/\.\.\//.test(path) && !path.startsWith("/usr/")) {
        this.read.add(files.id(path.startsWith(`${files.root}/`) ? path.slice(files.root.length + 1) : path));
      }
    }
  }

  async #runAndRecord(): Promise<void> {
    const { step, context } = this, { files, records, installed } = this.#workspace;
    const previous = records.of(step.key), identity = step.identity;
    const otherInputs = context.freshness.otherInputs(step), declared = step.sources.concat(otherInputs);
    const linked = this.#behindLinks(declared);
    // What a link leads to may have been built since the link was last looked at.
    if (linked.length > 0) declared.forEach((file) => files.refresh(file));
    for (const file of declared.concat(linked)) files.observe(file);
    this.discovered(linked);
    if (previous) { for (const file of records.discovered(previous)) files.observe(file); }
    this.#bypassesCache = previous !== 0 && step.compiles && context.freshness.rivalOf(previous, step) !== undefined;
    const mayLink = step.links || (!step.compiles && !step.archives);
    const implied = step.template && mayLink ? this.#findLinkInputs(declared) : [];
    const outputs = new Outputs(this.#workspace, step), { depfile } = step;
    let flags = step.installs ? L.INSTALLED : 0;
    outputs.prepare(depfile);
    records.begin(step.key, flags, step.outputs);
    if (depfile !== undefined) this.#listAhead(previous);
    const vigil = new Vigil(this.#workspace), { clock } = vigil, timer = performance.now();
    try {
      const work = step.template ? this.#runCommand(depfile) : this.#act();
      // The system's libraries are large, and reading them beside the job takes no time of its own.
      for (const file of implied) files.observe(file);
      await work;
      // A job may answer the signal by succeeding.
      if (context.processes.stopped) throw new StepFailure("the build was interrupted");
    } catch (error) {
      const written = outputs.inspect(), untouched = outputs.untouched(clock);
      records.begin(step.key, flags, step.outputs, written.filter((file) => !untouched.includes(file)));
      throw error;
    } finally {
      this.result.milliseconds = performance.now() - timer;
      if (!step.predictable) files.distrustAll();
    }
    // An action may find, once its source is made, that its target is a folder.
    if (step.folder) return records.forget([step.key]);
    context.workDone(step);

    const made = outputs.inspect();
    if (outputs.untouched(clock).length > 0) flags |= L.FOREIGN;
    if (step.template && made.length > 0 && made[0] === step.target && files.isAbsent(step.target)) {
      warn(`the command for ${step.label} did not make it, and will run again next time.`);
    }
    if (step.installs) { for (const file of made) installed.add(files.label(file), files.hex(file)); }
    if (step.action && this.#registeredSteps()) flags |= L.SPAWNS;
    const inputs = this.#discoveredInputs(vigil);
    // What `__has_include` found last time may have gone while the step ran.
    const known = previous ? declared.concat(records.filesIn(previous, L.UNREAD)) : declared;
    if (!vigil.allStill(known) || this.#doubtful) flags |= L.DOUBTFUL;
    files.settle();
    const isPart = step.late && step.parent?.folder && !step.parent.late;
    if (isPart) flags |= L.PART;
    const atTopLevel = step.rank < this.#workspace.topLevelSteps && (isPart || !step.late);
    records.save(step.key, {
      flags,
      identity: identity ?? "",
      duration: this.result.milliseconds,
      script: atTopLevel ? this.#workspace.script : "",
      outputs: made,
      sources: step.sources,
      otherInputs,
      ...inputs,
    });
  }

  #listAhead(previous: RecordAt): void {
    const { step } = this, { files, records } = this.#workspace;
    // A folder that changes during every run of the step would leave it in doubt for ever, unless it is listed ahead.
    const wasInDoubt = previous !== 0 && records.flags(previous) & L.DOUBTFUL;
    const folders = wasInDoubt ? records.filesInList(previous, L.WATCHED_LIST).map((file) => files.label(file)) : [];
    this.#listed = this.context.lookout.listAhead(step, folders);
  }

  #findLinkInputs(declared: readonly FileId[]): FileId[] {
    const { read, absent } = this.context.linkInputs.of(this.step, declared);
    this.discovered(read);
    this.#absent = absent;
    return read;
  }

  /** A step registered after an `await` has no known parent, and counts against every action then running. */
  #registeredSteps(): boolean {
    return this.#workspace.graph.steps.slice(this.#firstChild).some(({ parent }) => !parent || parent === this.step);
  }

  /** Where a link among the inputs leads, so that whatever makes that file comes first. */
  #behindLinks(inputs: readonly FileId[]): FileId[] {
    const { files, graph } = this.#workspace;
    return inputs.flatMap((file) => {
      const isPlain = graph.producerOf(file)?.predictable || files.names[file].startsWith("/usr/");
      const target = isPlain ? undefined : graph.spellings.behindLink(file);
      return target === undefined || this.#isSystem(target) || files.kind(target) === FOLDER ? [] : target;
    });
  }

  #isSystem(file: FileId): boolean {
    const { files, graph } = this.#workspace;
    return isAbsolutePath(files.names[file]) && !graph.makerOf(file);
  }

  #discoveredInputs(vigil: Vigil): Record<"found" | "systemHeaders" | "unread" | "watched", FileId[]> {
    const { step } = this, { files } = this.#workspace, own = [step.sources, step.outputs].flat();
    for (const file of own) this.read.delete(file);
    const headers = [...this.read];
    if (!vigil.allStill(headers)) this.#doubtful = true;
    const sought = step.template?.options.depfile === undefined
      ? undefined
      : this.context.lookout.survey(step, headers);
    const linked = this.#behindLinks(headers).filter((file) => !own.includes(file));
    const unread = [...sought?.present ?? [], ...this.#absent];
    if (!vigil.allStill(unread.concat(linked))) this.#doubtful = true;
    for (const path of sought?.asked ?? []) {
      const file = files.path(path), isOnRecord = this.read.has(file) || unread.includes(file) || own.includes(file);
      if (!vigil.answerHolds(files.names[file], isOnRecord, this.#listed)) this.#doubtful = true;
    }
    this.discovered(linked);
    const read = [...this.read];
    return {
      found: read.filter((file) => !this.#isSystem(file)),
      systemHeaders: read.filter((file) => this.#isSystem(file)),
      unread,
      watched: [...sought?.watched ?? []],
    };
  }
}
