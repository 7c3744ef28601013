import type { Engine } from "../../engine/engine.ts";
import { captureCallSite, type SourceLine, sourceLineIn } from "../../system/call_site.ts";
import { orNull } from "../../system/errors.ts";
import { writeAtomically } from "../../system/fs/io.ts";
import { childOf, isAbsolutePath, isBelow, projectPath, workingFolder } from "../../system/fs/paths.ts";
import { readFolderEntries } from "../../system/fs/read_folder.ts";
import { FileKind, kindOf, type Stat, statOf } from "../../system/fs/stat.ts";
import { type Observer, observer, type SeenStat, setObserver, unobserved } from "../../system/observer.ts";
import { stderr, stdout } from "../../system/output.ts";
import { platform } from "../../system/platform.ts";
import {
  digestOfEntries,
  digestOfValues,
  encode,
  FOLLOWS_LINKS,
  HAS_STAMP,
  type IdleRun,
  type Question,
} from "./idle_run.ts";
import { type CallListener, Traps } from "./traps.ts";

/** They steer `localeCompare` and its like. */
const LOCALE = ["LC_ALL", "LC_MESSAGES", "LANG"];
/** What the files there hold changes with no change of stamp. */
const SYSTEM_VIEWS = ["/proc", "/sys", "/dev/fd"];
/** Of those, these decide only how jobs are run. */
const OWN_PROCESS = ["/proc/self/", "/proc/meminfo", "/sys/fs/cgroup"];
const STACK_DEPTH = 100;

/** One look at one file, from the working directory of that time. */
interface Look {
  readonly from: string;
  readonly path: string;
  readonly followLinks: boolean;
  readonly seen: SeenStat | number;
}

/** Collects all that a run sees, until it does something or meets something that cannot be tracked. */
export class RunObserver implements Observer, CallListener {
  /** The first thing that could not be tracked. Its place is worked out only when asked for. */
  obstacle?: { what: string; at(): SourceLine | undefined };
  folderChanges = 0;
  readonly #began = Date.now();
  #traps?: Traps;
  #engine?: Engine;
  #folder = "";
  #looks: Look[] = [];
  readonly #stampLists: { from: string; list: () => Iterable<[string, number, number]> }[] = [];
  readonly #listings: { path: string; entries: readonly Deno.DirEntry[] | undefined }[] = [];
  readonly #answers: IdleRun["answers"] = [];
  readonly #variables = new Set(LOCALE);
  #variablesAtStart: Record<string, string> = {};
  readonly #lines: IdleRun["lines"] = [];
  /** The files of the state folder that this run held open for writing: the lock, the journal and temporary ones. */
  readonly #ownFiles = new Set<string>();

  start(): void {
    const folder = orNull(workingFolder), variables = orNull(() => Deno.env.toObject());
    if (folder === null || variables === null) return;
    this.#folder = folder;
    this.#variablesAtStart = variables;
    this.#traps = new Traps(this);
    setObserver(this);
  }

  /** Only the engine's own upkeep of its state folder counts as doing nothing. */
  follow(engine: Engine): void {
    if (this.#engine) return this.cannotTrack(undefined);
    this.#engine = engine;
    engine.listeners.push({ stepStarted: () => this.cannotTrack(undefined) });
  }

  /** Prints a line that a skipped run is to print as well. */
  print(stream: "stdout" | "stderr", text: string): void {
    this.#lines.push([stream, text]);
    unobserved(() => (stream === "stdout" ? stdout : stderr).line(text));
  }

  cannotTrack(what: string | undefined, at?: SourceLine): void {
    if (observer !== this) return;
    if (what !== undefined) {
      const site = captureCallSite(this.cannotTrack, STACK_DEPTH);
      this.obstacle = { what, at: () => at ?? sourceLineIn(site.stack) };
    }
    this.stop();
    this.#looks = [];
  }

  stop(): void {
    setObserver(undefined);
    this.#traps?.remove();
  }

  sawFile(path: string, followLinks: boolean, seen: SeenStat | number): void {
    this.#looks.push({ from: this.#folder, path, followLinks, seen });
  }

  sawStamps(list: () => Iterable<[string, number, number]>): void {
    this.#stampLists.push({ from: this.#folder, list });
  }

  sawFolder(path: string, entries: readonly Deno.DirEntry[] | undefined): void {
    this.#listings.push({ path: this.#absolute(path), entries });
  }

  sawScript(text: string): void {
    this.#traps!.addScript(text);
  }

  willRead(path: string): void {
    const last = this.#looks.at(-1), isKnown = last?.path === path && last.followLinks && last.from === this.#folder;
    if (!isKnown || typeof last.seen === "number") statOf(path);
  }

  willInspect(path: string): void {
    statOf(path, false);
  }

  willWrite(path: string, opens: boolean): void {
    const absolute = this.#absolute(path);
    if (!this.#engine || !isBelow(absolute, this.#engine.state.path)) this.cannotTrack("changes files");
    else if (opens) this.#ownFiles.add(absolute);
  }

  willList(path: string): void {
    orNull(() => readFolderEntries(path));
  }

  willAsk(question: Question, path: string): void {
    this.#answers.push([question, this.#absolute(path), unobserved(() => orNull(() => Deno[question](path)))]);
  }

  willEnter(path: string): void {
    if (path === this.#folder) return;
    this.willAsk("realPathSync", path);
    if (this.#answers.at(-1)![2] !== null) kindOf(path);
  }

  hasEntered(): void {
    if (this.#folder !== workingFolder()) this.folderChanges++;
    this.#folder = workingFolder();
  }

  willReadVariable(name: string): void {
    this.#variables.add(name);
  }

  /** After a run that has succeeded: keeps what it saw at `path`, if it did nothing. */
  keep(path: string): void {
    const isIdle = observer === this && this.#engine !== undefined;
    this.stop();
    const run = isIdle ? this.#idleRun(this.#engine!) : undefined;
    // It only spares work.
    if (run) orNull(() => writeAtomically(path, encode(run)));
  }

  #absolute(path: string, from = this.#folder): string {
    path = platform.slashed(path);
    return isAbsolutePath(path) ? path : childOf(from, path);
  }

  #valueAtStart(name: string): string | undefined {
    const variables = this.#variablesAtStart;
    if (Object.hasOwn(variables, name)) return variables[name];
    if (platform.windows) {
      return Object.entries(variables).find(([key]) => key.toUpperCase() === name.toUpperCase())?.[1];
    }
  }

  /** Undefined if a stamp does not vouch for what the run saw. */
  #idleRun({ options: { root }, state, clock, buildDir }: Engine): IdleRun | undefined {
    const inside = childOf(root, ""), stateFolder = projectPath(state.path, root);
    const named = (path: string): string => path.startsWith(inside) ? path.slice(inside.length) || "." : path;
    const own = new Set([...this.#ownFiles].map(named));
    // A change is looked for in this order, and sources are the likeliest to have one.
    const sources = new FileList(), outputs = new FileList();
    const listFor = (path: string): FileList => isBelow(path, buildDir) ? outputs : sources;
    const newest = new Map<number, SeenStat>();
    for (const look of this.#looks) {
      const path = named(this.#absolute(look.path, look.from));
      if (own.has(path) || OWN_PROCESS.some((start) => path.startsWith(start))) continue;
      if (path.includes("\0") || SYSTEM_VIEWS.some((folder) => isBelow(path, folder))) return undefined;
      // The run's temporary files change that folder's stamp.
      const seen = path === stateFolder && typeof look.seen !== "number" ? look.seen.kind : look.seen;
      if (typeof seen !== "number") {
        if (seen.kind === FileKind.Special) return undefined;
        if (seen.settledAt > (newest.get(seen.device)?.settledAt ?? -Infinity)) newest.set(seen.device, seen);
      }
      listFor(path).add(path, look.followLinks, seen);
    }
    if ([...newest.values()].some((stat) => clock.local(stat as Stat).settledAt >= this.#began)) return undefined;
    for (const { from, list } of this.#stampLists) {
      for (const [name, stampHigh, stampLow] of list()) {
        const path = from === root ? name : this.#absolute(name, from);
        listFor(path).add(path, true, { kind: FileKind.File, stampHigh, stampLow });
      }
    }
    // They come last: a build that starts while the others are being checked adds to the journal first.
    for (const path of own) outputs.add(path, true, statOf(this.#absolute(path, root)) ?? FileKind.Absent);
    return {
      root,
      variables: [...this.#variables],
      values: digestOfValues([...this.#variables].map((name) => this.#valueAtStart(name))),
      answers: distinct(this.#answers),
      folders: distinct(this.#listings.map(({ path, entries }) => [path, entries ? digestOfEntries(entries) : null])),
      lines: this.#lines,
      paths: new TextEncoder().encode(sources.paths.concat(outputs.paths, "").join("\0")),
      words: Int32Array.from(sources.words.concat(outputs.words)),
      ownFiles: own.size,
    };
  }
}

function distinct<T>(items: T[]): T[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}

/** Files as an `IdleRun` holds them. A look that an earlier one implies is left out; one that it contradicts stays. */
class FileList {
  readonly paths: string[] = [];
  readonly words: number[] = [];
  /** Where the words of each path's last entry start, for looks that follow links and for those that do not. */
  readonly #places = [new Map<string, number>(), new Map<string, number>()];

  add(path: string, followLinks: boolean, seen: Omit<SeenStat, "settledAt" | "device"> | number): void {
    const { words } = this, places = this.#places[Number(followLinks)], at = places.get(path) ?? -1;
    const kind = (followLinks ? FOLLOWS_LINKS : 0) | (typeof seen === "number" ? seen : seen.kind);
    const entry = typeof seen === "number" ? [kind, 0, 0] : [kind | HAS_STAMP, seen.stampHigh, seen.stampLow];
    if (at >= 0 && (words[at] & ~HAS_STAMP) === kind) {
      if (typeof seen === "number" || entry.every((word, i) => word === words[at + i])) return;
      if (words[at] === kind) return entry.forEach((word, i) => words[at + i] = word);
    }
    places.set(path, words.length);
    this.paths.push(path);
    words.push(...entry);
  }
}
