import { worksInFolderOf } from "../../engine/execute/traced_inputs.ts";
import { type FileId, ON_PATH } from "../../engine/files/files.ts";
import type { Step } from "../../engine/graph/step.ts";
import { Section } from "../../engine/store/step_record.ts";
import type { Workspace } from "../../engine/workspace.ts";
import { childOf, isBelow, isOutside, parentOf, projectPath } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { BackgroundFiles, isKeptByGit, isNeverInput } from "../../system/process/tracing/background_files.ts";
import type { FileAccesses } from "../../system/process/tracing/file_accesses.ts";
import { which } from "../../system/process/which.ts";
import type { PromisedOrder } from "./promised_order.ts";

/** What one step did that the build does not know of. */
export interface Finding {
  readonly step: Step;
  readonly fault: Fault;
  /** As the project spells them, sorted. */
  readonly paths: readonly string[];
  /** The step that makes these files, where the fault lies in that. */
  readonly maker?: Step;
}

export type Fault =
  /** It read files, or listed folders, that are not among its inputs. */
  | "untracked"
  /** It read or sought the outputs of a step that it does not wait for. */
  | "unordered"
  /** It wrote files that are not among its outputs. */
  | "undeclared"
  /** The same, for files outside the build directory that it added to or read first, and that may be the user's. */
  | "amended"
  /** It changed files that cannot be its outputs: a source, or what another step writes. */
  | "trespassing";

/** A step's commands have ended. */
export interface AuditedRun {
  readonly step: Step;
  readonly commands: readonly FileAccesses[];
  /** A run that failed has no record to be compared with. */
  readonly succeeded: boolean;
}

/** Compares what the steps of one build did with what is on record of them. */
export class RunComparison {
  /** The step that wrote each file that is nobody's output. */
  readonly #writers = new Map<string, Step>();
  readonly #realPaths = new Map<string, string>();

  constructor(private readonly workspace: Workspace, private readonly order: PromisedOrder) {}

  findingsIn(runs: readonly AuditedRun[]): Finding[] {
    const writes = runs.map((run) => run.succeeded ? this.#writesOf(run) : []);
    return runs.flatMap((run, i) => [...this.#readsOf(run), ...writes[i]]);
  }

  #writesOf({ step, commands }: AuditedRun): Finding[] {
    const { workspace } = this,
      { disk } = workspace,
      findings = new FindingList(step, (path) => this.#asInScript(path));
    const isOutput = this.#covering(step.outputs);
    for (const accesses of commands) {
      const background = new BackgroundFiles(accesses), seen = new Set<string>();
      for (const path of accesses.written) {
        const kind = disk.kind(path, false), real = this.#realPath(path);
        if ((kind !== FileKind.File && kind !== FileKind.Link) || seen.has(real) || isKeptByGit(path)) continue;
        seen.add(real);
        if (
          isOutput(path) || this.#isShared(step, path) || this.#isBackground(background, path) || this.#isState(path)
        ) continue;
        const maker = this.#makerOf(path) ?? this.#writers.get(real),
          mayBeUsers = !workspace.isInBuildDir(this.#asInScript(path));
        const isAmended = mayBeUsers && (accesses.read.has(path) || accesses.appended.has(path));
        if (maker && maker !== step) findings.add("trespassing", path, maker);
        else if (isAmended && this.#isSource(path)) findings.add("trespassing", path);
        else {
          findings.add(isAmended ? "amended" : "undeclared", path);
          this.#writers.set(real, step);
        }
      }
    }
    return findings.all();
  }

  #readsOf({ step, commands, succeeded }: AuditedRun): Finding[] {
    // All that a traced step read is on record, and it runs again after whatever makes that.
    if (step.traits.tracesInputs) return [];
    const { records, disk } = this.workspace, record = succeeded ? records.of(step.key) : undefined;
    const inputs = record ? [...step.sources, ...record.files(Section.OtherInputs), ...record.discovered()] : [];
    const isTracked = this.#covering([...inputs, ...step.outputs, ...inputsOfSuccessor(step)]),
      findings = new FindingList(step, (path) => this.#asInScript(path));
    const mustTrack = record !== undefined && !step.traits.readsNeedlessly;
    // The engine promises to know the programs behind a compiler, and not those behind any other command.
    const isToolchain = step.traits.compiles || step.traits.links || step.traits.archives;
    for (const accesses of commands) {
      const background = new BackgroundFiles(accesses), { read, sought, written, listed } = accesses;
      for (const path of new Set([...read, ...sought])) {
        if (
          this.#isBackground(background, path) || this.#isState(path) || written.has(path) || this.#isShared(step, path)
        ) {
          continue;
        }
        const maker = this.#makerOf(path) ?? this.#writers.get(this.#realPath(path));
        if (maker === step || commands.some((other) => other.written.has(path))) continue;
        // The targets of the steps that a function waits for are among its inputs.
        const isAwaited = maker && step.function && inputs.includes(maker.target);
        // What is made only after the step is never there in a clean build.
        if (maker && !read.has(path) && this.order.waitsFor(maker, step)) continue;
        if (maker && !isAwaited && !this.order.waitsFor(step, maker)) findings.add("unordered", path, maker);
        else if (mustTrack && read.has(path) && !isTracked(path) && disk.kind(path) === FileKind.File) {
          if (isToolchain || !background.belongsToProgram(path)) findings.add("untracked", path);
        }
      }
      for (const folder of mustTrack ? listed.keys() : []) {
        if (isOutside(folder) || isTracked(folder) || this.#isBackground(background, folder) || this.#isState(folder)) {
          continue;
        }
        if (this.#isShared(step, folder) || this.#knowsOfFileIn(folder, inputs.concat(step.outputs))) continue;
        // make lists the project's folder too, and depending on all of that would be a poor cure.
        if (folder !== "." || ![...read].some((path) => parentOf(path) === ".")) findings.add("untracked", folder);
      }
    }
    return findings.all();
  }

  /** Interpreters list the folder of their script, and a shell that of the sources which a pattern stands for. */
  #knowsOfFileIn(folder: string, known: readonly FileId[]): boolean {
    const { files } = this.workspace, real = this.#realPath(folder);
    return known.some((file) => {
      const path = files.label(file);
      return this.#realPath(files.isPath(file) ? parentOf(path) : path) === real;
    });
  }

  /** Gives a test of whether a path is one of these files by any spelling, or lies in one of these folders. */
  #covering(known: readonly FileId[]): (path: string) => boolean {
    const { files } = this.workspace;
    const names = known.flatMap((file) => {
      const name = files.label(file);
      if (files.isPath(file)) return name.endsWith("/") ? [] : name;
      return name.endsWith(ON_PATH) && which(name.slice(0, -ON_PATH.length)) || [];
    });
    const real = new Set(names.map((name) => this.#realPath(name))), spelled = new Set(names);
    const isWithin = (path: string, set: Set<string>): boolean =>
      set.has(path) || (path !== parentOf(path) && isWithin(parentOf(path), set));
    return (path) => isWithin(path, spelled) || isWithin(this.#realPath(path), real);
  }

  /** The step that makes a file, by whatever path, or the folder that it lies in. */
  #makerOf(path: string): Step | undefined {
    const { files, graph } = this.workspace;
    for (let place of [path, projectPath(this.#realPath(path), files.root)]) {
      for (; place !== parentOf(place); place = parentOf(place)) {
        const maker = graph.makerOf(files.path(place));
        if (maker && !maker.traits.folder) return maker;
      }
    }
  }

  /** The build directory may lie in a folder that is otherwise passed over. */
  #isBackground(background: BackgroundFiles, path: string): boolean {
    return isNeverInput(path) || (background.includes(path) && !this.workspace.isInBuildDir(this.#asInScript(path)));
  }

  /** A command that has entered a linked build directory knows its files by their real paths. */
  #asInScript(path: string): string {
    const { buildDir } = this.workspace, real = this.#realPath(buildDir);
    return isBelow(path, real) ? childOf(buildDir, path.slice(childOf(real, "").length)) : path;
  }

  #isShared(step: Step, path: string): boolean {
    const { files, graph, disk } = this.workspace;
    return worksInFolderOf(
      step,
      graph.makerAround(files.path(path)) ??
        (disk.kind(path) === FileKind.Folder ? graph.makerOf(files.path(path)) : undefined),
    );
  }

  #isSource(path: string): boolean {
    const { files, graph } = this.workspace, file = files.path(path);
    return graph.steps.some(({ sources }) => sources.includes(file));
  }

  #isState(path: string): boolean {
    const { state } = this.workspace, real = this.#realPath(path), folder = this.#realPath(state.path);
    return real === folder || isBelow(real, folder);
  }

  #realPath(path: string): string {
    let real = this.#realPaths.get(path);
    if (real === undefined) {
      const { files, graph } = this.workspace, behind = graph.aliases.behindLink(files.path(path));
      this.#realPaths.set(path, real = graph.aliases.realPath(behind === undefined ? path : files.names[behind]));
    }
    return real;
  }
}

/**
 * A builder may have one step prepare a work folder and a second carry on there. The second brings the folder up to
 * date when its own inputs change, so the first may read those.
 */
function inputsOfSuccessor(step: Step): FileId[] {
  const { parent } = step;
  if (!parent || !worksInFolderOf(parent, step) || !parent.after.includes(step.target)) return [];
  return [...parent.sources, ...parent.depends];
}

/** Gathers the paths of one step by fault and maker. */
class FindingList {
  readonly #findings: { fault: Fault; maker?: Step; paths: Set<string> }[] = [];

  constructor(private readonly step: Step, private readonly spell: (path: string) => string) {}

  add(fault: Fault, path: string, maker?: Step): void {
    const known = this.#findings.find((each) => each.fault === fault && each.maker === maker);
    if (known) known.paths.add(path);
    else this.#findings.push({ fault, maker, paths: new Set([path]) });
  }

  all(): Finding[] {
    return this.#findings.map((each) => ({
      ...each,
      step: this.step,
      paths: [...new Set([...each.paths].map(this.spell))].sort(),
    }));
  }
}
