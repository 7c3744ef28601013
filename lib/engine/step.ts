import type { CallSite } from "../system/place.ts";
import { type Command, type CommandTemplate, DEPFILE } from "./command.ts";
import type { FileId, Files } from "./files.ts";

// A step is in exactly one of these states.
/** Registered, and in no build yet. */
export const NEW = 0;
/** Left out by `-t` or undone by `clean`: built only if another step needs it. */
export const DORMANT = 1;
export const WAITING = 2, READY = 3, RUNNING = 4, DONE = 5, FAILED = 6, DROPPED = 7;

/** Not frozen, which would slow every loop that meets it. */
export const NONE: readonly never[] = [];

/** What the engine knows of an environment. */
export interface Scope {
  /** Its place in the order of declaration. */
  readonly index: number;
  readonly owner: unknown;
  echo: "short" | "command" | "off";
  jobs: number | undefined;
  /** How many barriers it has had. */
  phase: number;
}

/** What a running action may ask of the engine. */
export interface Running {
  exec(command: Command): Promise<void>;
  waitFor(steps: readonly Step[]): Promise<void>;
  discovered(files: readonly FileId[]): void;
}

/** Work that is a function and no command. */
export interface Action {
  readonly builder: string;
  /** Stands for all that the result depends on besides files; undefined if the step always runs. */
  identity(): string | undefined;
  run(running: Running): unknown;
}

/** Whoever registered a step. The engine calls back for all that takes knowledge of builders. */
export interface StepOwner {
  readonly site: CallSite | undefined;
  /** Called once, before any step of the build is planned. */
  beforeBuild(): void;
  /** Gives the step its `template` or its `action`; with neither it only groups its inputs. */
  plan(): void;
  describe(): string;
  /** The outputs that planning would add, found without running any hook. */
  lateOutputs(): readonly FileId[];
  /** The path that `DEPFILE` stands for. */
  depfile(): string;
  /** Called once the step is built or up to date. Tells whether code ran that may have changed files. */
  afterBuild(): boolean;
}

export class Step {
  index = -1;
  /** The index of the step that a script registered and that led to this one. */
  rank = -1;
  state: number = NEW;
  phase: number;
  /** What its record is filed under. */
  key: FileId;
  outputs: FileId[];
  depends: readonly FileId[] = NONE;
  after: readonly FileId[] = NONE;
  /** The step that registered this one. */
  parent: Step | undefined = undefined;
  /** The identical step that does this one's work. */
  twin: Step | undefined = undefined;
  template: CommandTemplate | undefined = undefined;
  action: Action | undefined = undefined;

  compiles = false;
  /** It preprocesses without compiling, and so waits for generated headers too. */
  readsHeaders = false;
  links = false;
  archives = false;
  installs = false;
  /** Its target is a folder, which other such steps may share. */
  folder = false;
  /** It prints nothing and is not counted. */
  silent = false;
  /** Its target was chosen for it, and may give way to another step's. */
  movable = false;
  /** 0: untouched; 1: its hooks have run; 2: planned. */
  prepared = 0;
  /** It was registered while a build was under way. */
  late = false;
  ran = false;

  // The scheduler's own.
  needs: readonly Step[] = NONE;
  /** Steps to wait for unless that would close a cycle. */
  softNeeds: readonly Step[] = NONE;
  dependents: Step[] | undefined = undefined;
  pending = 0;
  /** A bit for each rule of order that has given way. */
  waived = 0;
  beforeBarrier = false;
  priority = 0;
  expected = false;

  constructor(
    private readonly files: Files,
    readonly scope: Scope,
    readonly owner: StepOwner,
    public target: FileId,
    public sources: FileId[],
  ) {
    this.key = target;
    this.phase = scope.phase;
    this.outputs = files.isPath(target) ? [target] : [];
  }

  get label(): string {
    return this.files.label(this.target);
  }

  get finished(): boolean {
    return this.state >= DONE;
  }

  /** Compilers, archivers and linkers write nothing but their outputs. */
  get predictable(): boolean {
    return this.compiles || this.links || this.archives;
  }

  /** Stands for the command, less target and sources. */
  get identity(): string | undefined {
    return this.template ? this.template.identity : this.action?.identity();
  }

  get depfile(): string | undefined {
    const depfile = this.template?.options.depfile;
    return depfile === DEPFILE ? this.owner.depfile() : depfile;
  }

  get command(): Command | undefined {
    const { files } = this;
    const sources = this.sources.filter((file) => files.isPath(file)).map((file) => files.names[file]);
    return this.template?.instantiate(this.label, sources, this.depfile ?? "");
  }

  describe(): string {
    return this.owner.describe();
  }
}
