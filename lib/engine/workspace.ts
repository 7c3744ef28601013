import type { Disk } from "../system/fs/disk.ts";
import { fingerprint } from "../system/fs/hash.ts";
import { absolutePath, isBelow, projectPath } from "../system/fs/paths.ts";
import { type Stat, statOf } from "../system/fs/stat.ts";
import type { StatAhead } from "../system/fs/stat_ahead.ts";
import { platform } from "../system/platform.ts";
import { SharedSlots } from "../system/process/shared_slots.ts";
import { relative } from "../system/std/path.ts";
import type { BuildListener } from "./events.ts";
import { FileClock } from "./files/file_clock.ts";
import { Files } from "./files/files.ts";
import type { CacheSettings, CacheSetup } from "./graph/cache_rules.ts";
import { Graph } from "./graph/graph.ts";
import type { Step } from "./graph/step.ts";
import type { StepStates } from "./graph/step_states.ts";
import { rememberBuildDirName, settledBuildDirName } from "./store/build_dir_name.ts";
import { Installed } from "./store/installed.ts";
import { JournalStats } from "./store/journal_stats.ts";
import { Records } from "./store/records.ts";
import { returnToOwner } from "./store/return_to_owner.ts";
import { StateFolder } from "./store/state_folder.ts";
import { TaskObjects } from "./store/task_objects.ts";

export interface EngineOptions {
  /** The project's folder: absolute, with forward slashes. Builds run there. */
  root: string;
  buildDir: string;
  /** Undefined for as many as there are CPUs. */
  jobs?: number;
  keepGoing: boolean;
  dryRun: boolean;
  /** Every step runs afresh, under tracing. */
  audit: boolean;
  /** If any are given, only these are built. */
  targets: readonly string[];
  /** Where the user stands, relative to `root`: `targets` are taken from there. */
  targetFolder?: string;
  launcher?: string;
  /** What takes the place of the script's choices for the cache; false turns it off. */
  cache?: CacheSettings | false;
  /** Loads what the layers above know of the cache. */
  setUpCache?(settings: CacheSettings): Promise<CacheSetup>;
  /** Whether tools are told to colour their output. */
  color: boolean;
}

/** What all the builds of a run share: the files, the steps, and what is on record about them. */
export class Workspace {
  readonly buildDir: string;
  readonly state: StateFolder;
  readonly clock: FileClock = new FileClock(() => this.#statOfNewFile());
  readonly files: Files;
  readonly graph: Graph;
  readonly states: StepStates;
  readonly sharedSlots: SharedSlots;
  readonly installed: Installed;
  readonly began: number = Date.now();
  readonly listeners: BuildListener[] = [];
  readonly built: string[] = [];
  readonly failed: string[] = [];
  /** The entries of `options.targets` that some step has answered to. */
  readonly matchedTargets: Set<string> = new Set();
  /** For each environment made inside `withVariants`, by its scope's owner: its variants, as one text. */
  readonly variants: Map<unknown, string> = new Map();
  /** The folders, with their parents, in which steps of this run have written. */
  readonly outputFolders: Set<string> = new Set();
  /** The script's path in the project. Knowing it lets a build tell what the script no longer makes. */
  script = "";
  /** How many steps the script registered at top level. */
  topLevelSteps = Infinity;
  /** A signal has stopped a build. A function that takes long should give up. */
  interrupted = false;
  /** While set, a build holds only these steps and what they need. */
  chosen: readonly Step[] | undefined;
  /** Set once the script has asked for the cache. */
  cacheOfScript: CacheSettings | undefined;
  /** Is told of each file that goes for good, for `-v`. */
  onRemoved: (path: string) => void = () => {};
  /** Projects that share a build directory have their own records, since paths are relative to the project. */
  readonly stateSuffix: string;
  readonly #holdsProject: boolean;
  readonly #journalPath: string;
  readonly #stats: JournalStats | undefined;
  #records?: Records;
  #taskObjects?: TaskObjects;

  constructor(readonly options: EngineOptions, readonly disk: Disk) {
    const { root } = options;
    this.buildDir = settledBuildDirName(projectPath(options.buildDir, root), root);
    const absolute = absolutePath(this.buildDir, root);
    const wayBack = platform.slashed(relative(absolute, root));
    this.stateSuffix = wayBack === ".." ? "" : `-${fingerprint(wayBack)}`;
    this.#holdsProject = absolute === root || isBelow(root, absolute);
    this.state = new StateFolder(absolute, options.dryRun);
    this.#journalPath = `${this.state.path}/steps${this.stateSuffix}`;
    // A build of a few targets looks at few files.
    this.#stats = options.targets.length === 0 ? new JournalStats(this.#journalPath, root) : undefined;
    this.files = new Files(disk, this.clock, root, this.buildDir);
    this.graph = new Graph(this.files, () => this.#stats?.startEarly());
    this.graph.isReserved = (step) =>
      step.rootIndex >= this.topLevelSteps && this.#taskObjectsOnRecord().isReserved(step);
    this.states = this.graph.states;
    this.sharedSlots = new SharedSlots(options.jobs);
    this.installed = new Installed(this.state, this.stateSuffix);
  }

  #taskObjectsOnRecord(): TaskObjects {
    return this.#taskObjects ??= new TaskObjects(this.graph, this.records);
  }

  #statOfNewFile(): Stat | undefined {
    if (this.state.readOnly) return undefined;
    const name = this.state.temporaryName(), path = `${this.state.path}/${name}`;
    try {
      Deno.createSync(path).close();
      return statOf(path);
    } catch {
      return undefined;
    } finally {
      this.state.remove(name);
    }
  }

  /** Takes the lock, and forgets all that was seen of files before. */
  openForBuild(): void {
    this.state.open();
    this.files.distrustAll();
    (this.#records ??= this.#openRecords(this.#stats?.take())).sync();
  }

  get records(): Records {
    return this.#records ??= this.#openRecords();
  }

  #openRecords(ahead?: StatAhead): Records {
    this.state.open();
    return new Records(this.#journalPath, this.files, this.state.readOnly, ahead);
  }

  /** Undefined if the cache is off. */
  get cacheSettings(): CacheSettings | undefined {
    const { cache, audit } = this.options;
    return cache === false || audit || !(cache || this.cacheOfScript) ? undefined : { ...this.cacheOfScript, ...cache };
  }

  /** Whether a project path is where only built files live. */
  isInBuildDir(path: string): boolean {
    return !this.#holdsProject && isBelow(path, this.buildDir);
  }

  /** Runs `body` in the project's folder. */
  inRoot<T>(body: () => T): T {
    const before = Deno.cwd();
    Deno.chdir(this.options.root);
    try {
      return body();
    } finally {
      Deno.chdir(before);
    }
  }

  closeRecords(): void {
    this.#records?.close(!this.state.nested);
    this.#records = this.#taskObjects = undefined;
  }

  close(): void {
    const records = this.#records;
    if (!this.state.readOnly && this.state.exists()) rememberBuildDirName(this.buildDir, this.options.root);
    this.closeRecords();
    returnToOwner(this, records);
    this.state.close();
  }
}
