// Here and in the rest of what runs once a step, loops are indexed and closures kept apart: most of such code runs
// before the optimiser has seen it, and then each iterator or closure is an allocation.
import { isBelow, nameOf, parentOf } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { warn } from "../../system/output.ts";
import type { BuildTools } from "../check/build_tools.ts";
import type { FileId } from "../files/files.ts";
import { NumberTable } from "../files/number_table.ts";
import type { CommandTemplate } from "../graph/command.ts";
import { NONE, type Step } from "../graph/step.ts";
import { StepState } from "../graph/step_states.ts";
import type { StepRecord } from "../store/step_record.ts";
import type { Workspace } from "../workspace.ts";
import { cycleError, type Needs } from "./needs.ts";

/** Takes steps into a build, and finds which others each must wait for by name. */
export class Order {
  /** By their folder, the steps that fill one with files that are not known until they run. */
  readonly #fillers = new Map<string, Step[]>();
  /** For each command, the steps that make a folder on its search path. */
  readonly #folderMakers = new Map<CommandTemplate, readonly Step[]>();
  /** 1 for the files that steps have read and none makes. Many steps read the same. */
  #withoutMaker = new NumberTable();
  /** 1 for the steps on the path of the search. */
  readonly #onPath = new NumberTable();
  // Those of the step in hand.
  #firm: Step[] = [];
  #soft: Step[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly tools: BuildTools,
    private readonly needs: Needs,
  ) {}

  /** Takes these steps and all that they need into the build, and adds them to `sorted`, each after its needs. */
  admit(roots: readonly Step[], sorted: Step[]): void {
    const { graph, states } = this.workspace, onPath = this.#onPath;
    this.#forgetMakers();
    roots.forEach((step) => step.fillsFolder && this.#addFiller(step));
    // A depth-first search with a stack of its own, since a chain may be deeper than the call stack.
    const queue = roots.slice(), path: Step[] = [], positions: number[] = [];
    const enter = (step: Step): void => {
      if (!step.plan) {
        graph.prepareNeeded(step);
        this.#forgetMakers();
      }
      states.set(step, StepState.Waiting);
      onPath.set(step.index, 1);
      path.push(step);
      positions.push(0);
      this.#findNeeds(step);
      const soft = this.needs.softOf(step);
      for (let i = 0; i < soft.length; i++) queue.push(soft[i]);
    };
    try {
      for (let i = 0; i < queue.length; i++) {
        if (states.isOutsideBuild(queue[i])) enter(queue[i]);
        while (path.length > 0) {
          const step = path[path.length - 1], position = positions[path.length - 1]++, needs = this.needs.of(step);
          const next = position < needs.length ? needs[position] : undefined;
          if (next === undefined) {
            onPath.set(step.index, 0);
            sorted.push(path.pop()!);
            positions.pop();
          } else if (states.isOutsideBuild(next)) enter(next);
          else if (onPath.get(next.index)) throw cycleError(graph, path.slice(path.indexOf(next)));
        }
      }
    } finally {
      for (const step of path) states.set(step, StepState.Registered);
    }
  }

  /** Finds anew the needs of the steps whose plans have grown, and takes those into the build. */
  admitNewNeeds(sorted: Step[]): void {
    const { needs } = this, roots: Step[] = [];
    if (needs.outdated.size > 0) this.#forgetMakers();
    for (const step of needs.outdated) {
      const before = needs.of(step).length;
      this.#findNeeds(step);
      if (needs.of(step).length > before) needs.additions++;
      for (const need of needs.of(step).concat(needs.softOf(step))) {
        if (this.workspace.states.isOutsideBuild(need)) roots.push(need);
      }
    }
    needs.outdated.clear();
    if (roots.length > 0) this.admit(roots, sorted);
  }

  #addFiller(step: Step): void {
    if (this.#fillers.get(step.label)?.push(step) === undefined) this.#fillers.set(step.label, [step]);
  }

  #findNeeds(step: Step): void {
    const { audit } = this.workspace.options;
    if (step.duplicateOf && audit) this.needs.foreseen.set(step, [step.duplicateOf]);
    if (step.duplicateOf) return this.needs.set(step, [step.duplicateOf]);
    const { graph, records } = this.workspace, record = records.of(step.key);
    if (!step.parent && !step.traits.folder && !step.traits.installs) graph.refuseAliasedOutputs(step);
    for (let i = 0; i < step.sources.length; i++) this.#needInput(step, step.sources[i]);
    for (let i = 0; i < step.depends.length; i++) this.#needInput(step, step.depends[i]);
    this.#needAll(step.after, this.#firm);
    this.#needAll(this.tools.namedInputs(step), this.#firm);
    if (step.movable) this.#needAll(step.parent!.after, this.#soft);
    if (step.template && graph.folders.mayHaveFolderTargets) this.#needSearchedFolders(step, step.template);
    if (graph.folders.mayHaveFolderTargets && !step.traits.installs) this.#needFolderAround(step);
    if (!record || record.unfinished || audit) this.#needBehindLinks(step);
    if (audit) this.needs.foreseen.set(step, this.#firm.concat(this.#soft));
    if (record) this.#needWhatItRead(step, record);
    if (this.#firm.length > 0) {
      this.needs.set(step, this.#firm);
      this.#firm = [];
    }
    if (this.#soft.length > 0) {
      this.needs.setSoft(step, this.#soft);
      this.#soft = [];
    }
  }

  #needSearchedFolders(step: Step, template: CommandTemplate): void {
    const { graph, files } = this.workspace;
    if (!this.#folderMakers.has(template)) {
      const folders = this.tools.of(step).inputs.namedFolders(step);
      this.#folderMakers.set(
        template,
        folders.flatMap((folder) => graph.folders.makerAtOrAbove(files.names[folder]) ?? []),
      );
    }
    for (const maker of this.#folderMakers.get(template)!) if (maker !== step) this.#soft.push(maker);
  }

  /** A command's folder is emptied before it runs and taken stock of after, so nothing else may be writing there. */
  #needFolderAround(step: Step): void {
    const { graph, states } = this.workspace, maker = graph.makerAround(step.target);
    if (!maker?.template || maker === step || maker === step.parent || maker.onRequest) return;
    if (states.of(maker) !== StepState.Dormant) this.#soft.push(maker);
  }

  #needWhatItRead(step: Step, record: StepRecord): void {
    const { graph } = this.workspace, { tracesInputs } = step.traits;
    record.forEachUndeclared((file) => {
      const maker = graph.makerOf(file) ?? graph.makerAround(file);
      if (!maker) this.#withoutMaker.set(file, 1);
      if (maker && maker !== step) this.#soft.push(maker);
      else if (tracesInputs) this.#soft.push(...graph.stepsWritingIn(file).filter((other) => other !== step));
    }, tracesInputs ? undefined : this.#withoutMaker);
  }

  #forgetMakers(): void {
    this.#folderMakers.clear();
    this.#withoutMaker = new NumberTable();
  }

  /** Once the step has run, its record names the files that its links lead to. */
  #needBehindLinks(step: Step): void {
    const { graph } = this.workspace;
    for (const file of step.sources.concat(step.depends)) {
      const target = graph.producerOf(file) ? undefined : graph.aliases.behindLink(file);
      if (target !== undefined && graph.producerOf(target) !== step) this.#need(target, this.#soft);
    }
  }

  #needAll(files: readonly FileId[], into: Step[]): void {
    for (let i = 0; i < files.length; i++) this.#need(files[i], into);
  }

  #need(file: FileId, into: Step[]): Step | undefined {
    const { graph } = this.workspace, maker = graph.makerOf(file);
    if (maker) into.push(maker);
    if (maker?.traits.folder) into.push(...graph.sharersOf(maker.target));
    return maker;
  }

  #needInput(step: Step, file: FileId): void {
    const { files, graph } = this.workspace, maker = this.#need(file, this.#firm);
    // Its own output by another path is no cycle that the script has declared; the tool may refuse it.
    if (maker === step && !graph.producerOf(file)) return this.#dropNeed(step);
    if (!maker && !files.isPath(file) && !step.sources.includes(file)) {
      warn(`${step.label} depends on the phony target ${files.label(file)}, which no step makes.`);
    }
    if (!maker) this.#needFoldersAround(step, file);
    if (maker ? maker.traits.folder : !step.traits.makesBinaries && files.isPath(file) && this.#mayBeFolder(file)) {
      this.#needContents(step, file, maker);
    } else if (maker?.template && !maker.traits.makesBinaries && files.isPath(file) && this.#mayBeFolder(file)) {
      const writers = graph.stepsWritingBelow(files.names[file]);
      if (!writers.includes(step)) this.#soft.push(...writers.filter((other) => !other.onRequest));
    }
  }

  /** A file that no step has as its output may lie in a folder that one makes or fills. */
  #needFoldersAround(step: Step, file: FileId): void {
    const { files, graph } = this.workspace, maker = graph.makerAround(file);
    if (maker && maker !== step) this.#soft.push(maker);
    if (this.#fillers.size === 0) return;
    for (let path = files.names[file]; path !== parentOf(path) && nameOf(path) !== "..";) {
      for (const filler of this.#fillers.get(path = parentOf(path)) ?? NONE) {
        if (filler !== step && filler !== step.parent) this.#soft.push(filler);
      }
    }
  }

  #dropNeed(step: Step): void {
    this.#firm = this.#firm.filter((need) => need !== step);
  }

  #needContents(step: Step, folder: FileId, maker: Step | undefined): void {
    const { files, graph } = this.workspace, name = files.names[folder];
    const real = files.names[graph.aliases.behindLink(folder) ?? files.path(graph.aliases.realPath(name))];
    const isInside = (output: FileId): boolean =>
      isBelow(files.names[output], name) || isBelow(files.names[output], real);
    // A step that writes into a folder wants it to exist, and cannot depend on what it holds.
    if (step.outputs.some(isInside) && (maker || !this.workspace.isInBuildDir(step.label))) {
      return files.markShallow(folder);
    }
    for (const other of new Set([...graph.stepsWritingBelow(name), ...graph.stepsWritingBelow(real)])) {
      // The project's folder does not count the build directory among its contents.
      const hidden = name === "." && this.workspace.isInBuildDir(other.label);
      if (other !== step && !hidden && !other.onRequest) this.#soft.push(other);
    }
  }

  #mayBeFolder(file: FileId): boolean {
    const kind = this.workspace.files.kind(file);
    return kind === FileKind.Folder || kind === FileKind.Absent;
  }
}
