// Which steps a build holds, and which others each must wait for by name. Waiting for whole groups is in gates.ts.
// Here and in the rest of what runs once a step, loops are indexed and closures kept apart: most of such code runs
// before the optimiser has seen it, and then each iterator or closure is an allocation.
import { RsconsError } from "../system/errors.ts";
import { warn } from "../system/output.ts";
import { isBelow } from "../system/paths.ts";
import { ABSENT, FOLDER } from "../system/stat.ts";
import { type FileId, PHONY } from "./files.ts";
import type { ImplicitInputs } from "./implicit.ts";
import * as L from "./layout.ts";
import { DORMANT, NEW, NONE, type Step, WAITING } from "./step.ts";
import type { Workspace } from "./workspace.ts";

const HEADER = /\.(?:h|hh|hpp|hxx|inc|def|di|gch)$/;
/** The value of `pending` for a step that is on the path of the search. */
const ON_PATH = -1;

const isOutOfBuild = (step: Step): boolean => step.state === NEW || step.state === DORMANT;

export function cycleError(workspace: Workspace, cycle: readonly Step[]): unknown {
  const labels = [...cycle, cycle[0]].map((step) => step.label);
  if (labels.length > 22) labels.splice(10, labels.length - 20, "...");
  return workspace.graph.placed(new RsconsError(`Dependency cycle: ${labels.join(" -> ")}`), cycle[0]);
}

export function makesHeaders(workspace: Workspace, step: Step): boolean {
  if (step.installs || step.twin) return false;
  if (step.folder) return step.action !== undefined;
  if (step.predictable && step.outputs.length === 1) return false;
  for (const file of step.outputs) if (HEADER.test(workspace.files.names[file])) return true;
  return false;
}

export class Order {
  /** Steps that fill a folder with files that are not known until they run. */
  readonly #fillers: Step[] = [];
  #needs: Step[] = [];
  #softNeeds: Step[] = [];

  constructor(private readonly workspace: Workspace, private readonly implicit: ImplicitInputs) {}

  /** The steps that `-t` asks for. The others go dormant. */
  select(steps: readonly Step[]): Step[] {
    const { files, options, buildDir, matchedTargets } = this.workspace;
    const chosen = new Set<Step>();
    for (const target of options.targets) {
      const file = files.path(target.replace(/^\^\^?(?=\/)/, () => buildDir)), name = files.known(PHONY + target);
      for (const step of steps) {
        const fills = step.folder && step.action && isBelow(files.names[file], step.label);
        if (
          step.target === name || step.outputs.includes(file) || (step.compiles && step.sources.includes(file)) || fills
        ) {
          chosen.add(step);
          matchedTargets.add(target);
        }
      }
    }
    for (const step of steps) if (!chosen.has(step)) step.state = DORMANT;
    return [...chosen];
  }

  /** Takes these steps and all that they need into the build, and adds them to `sorted`, each after its needs. */
  admit(roots: readonly Step[], sorted: Step[]): void {
    roots.forEach((step) => step.folder && step.action && this.#fillers.push(step));
    const queue = roots.slice(), path: Step[] = [], positions: number[] = [];
    const enter = (step: Step): void => {
      if (step.prepared < 2) this.workspace.graph.prepare(0);
      step.state = WAITING;
      step.pending = ON_PATH;
      path.push(step);
      positions.push(0);
      this.#link(step);
      for (let i = 0; i < step.softNeeds.length; i++) queue.push(step.softNeeds[i]);
    };
    try {
      for (let i = 0; i < queue.length; i++) {
        if (isOutOfBuild(queue[i])) enter(queue[i]);
        while (path.length > 0) {
          const step = path[path.length - 1], position = positions[path.length - 1]++;
          const next = position < step.needs.length ? step.needs[position] : undefined;
          if (next === undefined) {
            step.pending = 0;
            sorted.push(path.pop()!);
            positions.pop();
          } else if (isOutOfBuild(next)) enter(next);
          else if (next.pending === ON_PATH) throw cycleError(this.workspace, path.slice(path.indexOf(next)));
        }
      }
    } finally {
      for (const step of path) step.state = NEW, step.pending = 0;
    }
  }

  #link(step: Step): void {
    if (step.twin) return void (step.needs = [step.twin]);
    const { graph, records } = this.workspace;
    if (!step.parent && !step.folder && !step.installs) graph.checkSpellings(step);
    for (let i = 0; i < step.sources.length; i++) this.#needInput(step, step.sources[i]);
    for (let i = 0; i < step.depends.length; i++) this.#needInput(step, step.depends[i]);
    this.#needAll(step.after, this.#needs);
    this.#needAll(this.implicit.of(step), this.#needs);
    if (step.movable) this.#needAll(step.parent!.after, this.#softNeeds);
    const record = records.of(step.key), { words, fileOf } = records;
    if (record) {
      for (let at = L.sectionStart(words, record, L.FOUND), end = L.entryEnd(words, record); at < end; at++) {
        const producer = graph.makerOf(fileOf[words[words[at] + 1]]);
        if (producer && producer !== step) this.#softNeeds.push(producer);
      }
    }
    if (!record || records.flags(record) & L.UNFINISHED) this.#needBehindLinks(step);
    step.needs = step.softNeeds = NONE;
    if (this.#needs.length > 0) step.needs = this.#needs, this.#needs = [];
    if (this.#softNeeds.length > 0) step.softNeeds = this.#softNeeds, this.#softNeeds = [];
  }

  /** Once the step has run, its record names the files that its links lead to. */
  #needBehindLinks(step: Step): void {
    const { graph } = this.workspace;
    for (const file of step.sources.concat(step.depends)) {
      const target = graph.producerOf(file) ? undefined : graph.spellings.behindLink(file);
      if (target !== undefined && graph.producerOf(target) !== step) this.#need(target, this.#softNeeds);
    }
  }

  #needAll(files: readonly FileId[], into: Step[]): void {
    for (let i = 0; i < files.length; i++) this.#need(files[i], into);
  }

  #need(file: FileId, into: Step[]): Step | undefined {
    const { graph } = this.workspace, producer = graph.makerOf(file);
    if (producer) into.push(producer);
    if (producer?.folder) into.push(...graph.sharersOf(producer.target));
    return producer;
  }

  #needInput(step: Step, file: FileId): void {
    const { files, graph } = this.workspace, producer = this.#need(file, this.#needs);
    // Its own output by another path is no cycle that the script has declared; the tool may refuse it.
    if (producer === step && !graph.producerOf(file)) return void (this.#needs = this.#needs.filter((n) => n !== step));
    if (!producer && !files.isPath(file) && !step.sources.includes(file)) {
      warn(`${step.label} depends on the phony target ${files.label(file)}, which no step makes.`);
    }
    for (let i = 0; !producer && i < this.#fillers.length; i++) {
      const filler = this.#fillers[i];
      if (filler !== step && filler !== step.parent && isBelow(files.names[file], filler.label)) {
        this.#softNeeds.push(filler);
      }
    }
    if (producer ? producer.folder : !step.predictable && files.isPath(file) && this.#mayBeFolder(file)) {
      this.#needContents(step, file, producer);
    }
  }

  #needContents(step: Step, file: FileId, producer: Step | undefined): void {
    const { files, graph } = this.workspace, name = files.names[file];
    const real = files.names[graph.spellings.behindLink(file) ?? files.path(graph.spellings.realPath(name))];
    const isInside = (output: FileId): boolean =>
      isBelow(files.names[output], name) || isBelow(files.names[output], real);
    // A step that writes into a folder wants it to exist, and cannot depend on what it holds.
    if (step.outputs.some(isInside) && (producer || !this.workspace.isInBuildDir(step.label))) {
      return files.markShallow(file);
    }
    for (const other of graph.steps) {
      const hidden = name === "." && this.workspace.isInBuildDir(other.label);
      if (other !== step && !hidden && other.outputs.some(isInside)) this.#softNeeds.push(other);
    }
  }

  #mayBeFolder(file: FileId): boolean {
    const { files } = this.workspace;
    return files.kind(file) === FOLDER || files.kind(file) === ABSENT;
  }
}
