// An engine on a disk in memory, whose commands end when the test says. Only its state is in a real folder.
import { Engine } from "../../lib/engine/engine.ts";
import { CommandTemplate, DEPFILE, SOURCES, TARGET } from "../../lib/engine/graph/command.ts";
import { Step } from "../../lib/engine/graph/step.ts";
import { completeTraits } from "../../lib/env/steps/traits.ts";
import { hashText } from "../../lib/system/fs/hash.ts";
import { nameOf, parentOf } from "../../lib/system/fs/paths.ts";
import { FileKind } from "../../lib/system/fs/stat.ts";
import { Spool } from "../../lib/system/process/spool.ts";
import { temporaryFolder } from "../../scripts/shared/files.ts";

// Test files share one process, and with it the working directory, which the fake disk does not need.
Deno.chdir = () => {};

/** Its clock counts writes, and so lies long before any real time. */
export class FakeDisk {
  texts = new Map<string, string>();
  removed: string[] = [];
  hashed: string[] = [];
  #changedAt = new Map<string, number>([[".", 0]]);
  #clock = 0;

  write(path, text) {
    this.makeFolders(parentOf(path));
    if (!this.texts.has(path)) this.#touch(parentOf(path));
    this.texts.set(path, text);
    this.#touch(path);
  }

  kind(path) {
    return this.texts.has(path) ? FileKind.File : this.#changedAt.has(path) ? FileKind.Folder : FileKind.Absent;
  }

  stat(path) {
    const time = this.#changedAt.get(path), size = this.texts.get(path)?.length ?? 0;
    if (time === undefined) return undefined;
    const times = { changedAfter: time, changedBefore: time, settledAt: time, modifiedAt: time };
    return { kind: this.kind(path), size, mode: 0o644, stampHigh: time, stampLow: size, links: 1, ...times };
  }

  hash(path) {
    this.hashed.push(path);
    return hashText(this.texts.get(path));
  }

  list(folder) {
    return [...this.#changedAt.keys()].filter((path) => path !== "." && parentOf(path) === folder).sort()
      .map((path) => ({ name: nameOf(path), isFile: this.texts.has(path), isDirectory: !this.texts.has(path) }));
  }

  readText(path) {
    return this.texts.get(path);
  }

  makeFolders(path) {
    if (this.#changedAt.has(path)) return [];
    const made = this.makeFolders(parentOf(path));
    this.#touch(path);
    return [...made, path];
  }

  remove(path) {
    if (!this.#changedAt.has(path) || this.list(path).length > 0) throw new Error("cannot remove it");
    this.texts.delete(path);
    this.#changedAt.delete(path);
    this.#touch(parentOf(path));
    this.removed.push(path);
  }

  #touch(path) {
    this.#changedAt.set(path, ++this.#clock);
  }
}

/** A command is `tool FLAG TARGET DEPFILE SOURCE...`. It joins its sources, and the files that they name as `<path>`. */
class FakeExecutor {
  stopped = false;
  running = new Map();

  constructor(private disk: FakeDisk) {}

  run(action) {
    return new Promise((end) => this.running.set(action.outputs[0], { action, end }));
  }

  end(target, termination = { kind: "exited", code: 0 }) {
    const { action, end } = this.running.get(target), { disk } = this, [, , , depfile, ...sources] = action.words;
    this.running.delete(target);
    const text = sources.map((source) => disk.readText(source)).join(""), read = text.match(/(?<=<)[^>]+/g) ?? [];
    if (termination.code === 0) {
      // As a compiler drops comments.
      disk.write(target, (text + read.map((path) => disk.readText(path)).join("")).replace(/<.*?>|#.*/g, ""));
      if (depfile) disk.write(depfile, read.join(" "));
    }
    end({ termination, stdout: new Spool(""), stderr: new Spool("") });
  }

  call(work) {
    return work();
  }

  close() {}
}

const fakeTools = ({ files }) => ({
  inputs: {
    namedInputs: () => [],
    expectedInputs: () => ({ read: [], absent: [] }),
    namedFolders: () => [],
    inputList: () => undefined,
    isSameInput: () => false,
    excusesOutput: () => false,
    searchedFolders: () => [],
    reportedInputs: (_, text) => ({
      read: text.split(" ").filter(Boolean).map((path) => files.path(path)),
      complete: true,
    }),
    survey: () => ({ watched: new Set(), present: new Set(), asked: new Set() }),
  },
  starter: {
    launcherOf: () => [],
    launcherFor: () => [],
    remoteCapacity: () => ({ distributes: false, jobs: 0 }),
    adapt: (_, { words }) => ({ words }),
  },
});

/** Lets the engine do all that it can without a command's ending. Its work is all in promises, which go first. */
const engineIdle = () => new Promise((resolve) => setTimeout(resolve));

/** One run of a script that the test plays. */
export class FakeRun {
  engine: Engine;
  /** Why each step ran, by its target. */
  reasons: Record<string, string> = {};
  results = {};
  #executor: FakeExecutor;
  #scopes = [];
  #outcome?: { error?: Error };

  constructor(root: string, disk: FakeDisk, options) {
    const defaults = { root, buildDir: "build", jobs: 8, keepGoing: false, dryRun: false, targets: [], color: false };
    const executor = this.#executor = new FakeExecutor(disk);
    this.engine = new Engine({ ...defaults, ...options }, { disk, createExecutor: () => executor });
    this.engine.script = "script";
    this.engine.listeners.push({
      stepStarted: (step, { reason }) => this.reasons[step.label] = reason(),
      stepFinished: (step, result) => this.results[step.label] = result,
    });
  }

  scope(index = 0) {
    return this.#scopes[index] ??= { index, owner: null, echo: "off", barriers: 0, jobs: undefined };
  }

  step(target, sources = [], { env = 0, depends = [], after = [], flag = "", depfile = false, ...traits } = {}) {
    const { files, graph } = this.engine, ids = (paths) => [paths].flat().map((path) => files.path(path));
    const words = ["tool", flag, TARGET, depfile ? DEPFILE : "", SOURCES];
    const owner = {
      beforeBuild() {},
      plan: () => ({
        template: new CommandTemplate(words, { depfile: depfile ? DEPFILE : undefined }),
        tools: fakeTools,
      }),
      describe: () => target,
      hasHeaderOutput: () => false,
      lateOutputs: () => [],
      depfile: () => `${target}.deps`,
      afterBuild: () => false,
    };
    const step = new Step(files, this.scope(env), owner, completeTraits(traits), files.path(target), ids(sources));
    graph.add(Object.assign(step, { depends: ids(depends), after: ids(after) }));
    return step;
  }

  /** Starts the build, and gives the targets whose commands then run, in the order started. */
  start() {
    this.engine.build().then(() => this.#outcome = {}, (error) => this.#outcome = { error });
    return this.#running();
  }

  /** Ends one command, and gives the same. */
  end(target, termination?) {
    this.#executor.end(target, termination);
    return this.#running();
  }

  /** Ends the commands in waves, each of all that run at once, until the build is over. Gives the waves. */
  async waves() {
    const waves = [];
    for (let wave = await this.start(); wave.length > 0; wave = await this.#running()) {
      waves.push(wave.toSorted().join(" "));
      for (const target of wave) this.#executor.end(target);
    }
    return waves;
  }

  get error() {
    return this.#outcome?.error;
  }

  async #running() {
    do await engineIdle(); while (!this.#outcome && this.#executor.running.size === 0);
    return [...this.#executor.running.keys()];
  }
}

/** Declares a test. Each call of `newRun` begins another run on the same disk and state. */
export function withFakes(name: string, body: (newRun: (options?) => FakeRun, disk: FakeDisk) => unknown) {
  Deno.test(name, async () => {
    using root = temporaryFolder();
    const disk = new FakeDisk();
    let run: FakeRun | undefined;
    try {
      await body((options) => (run?.engine.close(), run = new FakeRun(root.path, disk, options)), disk);
    } finally {
      run?.engine.close();
    }
  });
}
