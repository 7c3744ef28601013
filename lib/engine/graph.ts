import { RsconsError } from "../system/errors.ts";
import { describePlace } from "../system/place.ts";
import { describeIdentityChange } from "./explain.ts";
import { type FileId, type Files, PRIVATE } from "./files.ts";
import { Spellings } from "./spellings.ts";
import { DONE, DORMANT, DROPPED, NEW, NONE, RUNNING, type Step } from "./step.ts";

const union = (a: readonly FileId[], b: readonly FileId[]): readonly FileId[] =>
  b.length === 0 ? a : [...new Set([...a, ...b])];

/** Every step of a run, and which of them makes each file. */
export class Graph {
  readonly steps: Step[] = [];
  /** The step whose hook or action is running, and so the parent of any step registered now. */
  origin: Step | undefined;
  /** Counts the rounds of planning. No hook runs during one, so variables stand still. */
  round = 0;
  /** Steps that claim a file which another step holds. */
  contested: Step[] = [];
  readonly spellings: Spellings;
  readonly #producers: (Step | undefined)[] = [];
  /** Further steps that fill a folder, besides its producer. */
  readonly #sharers = new Map<FileId, Step[]>();
  /** Inputs declared for a file, perhaps before it has a step. */
  readonly #declared = new Map<FileId, { depends: readonly FileId[]; after: readonly FileId[] }>();

  constructor(private readonly files: Files, private readonly onFirstStep: () => void) {
    this.spellings = new Spellings(files, (file) => this.producerOf(file) !== undefined);
  }

  producerOf(file: FileId): Step | undefined {
    return file < this.#producers.length ? this.#producers[file] : undefined;
  }

  /** The step that makes a file, by this path or by another that leads to the same folder. */
  makerOf(file: FileId): Step | undefined {
    const producer = this.producerOf(file), output = producer ? undefined : this.spellings.outputAt(file);
    return output === undefined ? producer : this.producerOf(output);
  }

  /** Refuses a step that writes, through a linked folder, what a different one writes. */
  checkSpellings(step: Step): void {
    for (let i = 0; i < step.outputs.length; i++) {
      const output = this.spellings.outputAt(step.outputs[i]);
      const holder = output === undefined ? undefined : this.producerOf(output);
      if (holder && !holder.folder && !this.#alike(holder, step)) throw this.#conflict(output!, holder, step);
    }
  }

  sharersOf(file: FileId): readonly Step[] {
    return this.#sharers.get(file) ?? NONE;
  }

  add(step: Step): void {
    const { origin } = this;
    step.index = this.steps.push(step) - 1;
    if (step.index === 0) this.onFirstStep();
    step.rank = origin?.rank ?? step.index;
    step.parent ??= origin;
    if (origin) step.phase = origin.scope === step.scope ? origin.phase : step.phase;
    this.claim(step, step.target);
    for (let i = 1; i < step.outputs.length; i++) this.claim(step, step.outputs[i]);
  }

  /** Whether two steps for one file are the same can be told only when both are planned. */
  claim(step: Step, file: FileId): void {
    const holder = this.producerOf(file);
    if (holder === step) return;
    if (holder && !(holder.movable && !step.movable && holder.prepared === 0)) return void this.contested.push(step);
    if (holder) this.contested.push(holder);
    this.#setProducer(file, step);
  }

  declare(file: FileId, depends: readonly FileId[], after: readonly FileId[]): void {
    const known = this.#declared.get(file);
    this.#declared.set(file, {
      depends: union(known?.depends ?? NONE, depends),
      after: union(known?.after ?? NONE, after),
    });
  }

  drop(steps: readonly Step[]): void {
    for (const step of steps) {
      step.state = DROPPED;
      for (const file of [step.target, ...step.outputs]) {
        if (this.producerOf(file) === step) this.#producers[file] = undefined;
      }
    }
    this.contested = this.contested.filter((step) => step.state !== DROPPED);
    for (const step of this.contested) if (!this.producerOf(step.target)) this.#setProducer(step.target, step);
  }

  /** Runs `body` with `step` as the parent of what it registers. */
  within<T>(step: Step, body: () => T): T {
    const outer = this.origin;
    this.origin = step;
    try {
      return body();
    } finally {
      this.origin = outer;
    }
  }

  /** Runs the hooks of the steps from `since` on, plans them, and settles which step makes each file. */
  prepare(since: number): void {
    const { steps } = this, outer = this.origin;
    try {
      for (let start = since, end; start < steps.length; start = end) {
        for (end = start; end < steps.length; end++) {
          const step = this.origin = steps[end];
          if (step.prepared > 0 || step.state === DROPPED) continue;
          step.prepared = 1;
          step.owner.beforeBuild();
        }
        this.round++;
        for (let i = start; i < end; i++) {
          const step = this.origin = steps[i];
          if (step.prepared === 1 && step.state !== DROPPED) this.#plan(step);
        }
      }
    } catch (error) {
      throw this.origin ? this.placed(error, this.origin) : error;
    } finally {
      this.origin = outer;
    }
    if (this.#declared.size > 0) { for (let i = since; i < steps.length; i++) this.#takeDeclared(steps[i]); }
    const contested = this.contested.sort((a, b) => a.index - b.index);
    this.contested = contested.filter((step) => step.prepared === 0);
    for (const step of contested) if (step.prepared && step.state !== DROPPED && !step.twin) this.#settle(step);
  }

  /** Undoes the building of every step. Those of a rank below `eager` will be built again unasked. */
  reopen(eager: number): void {
    for (const step of this.steps) {
      if (step.state !== DONE) continue;
      step.state = step.rank < eager && !step.late ? NEW : DORMANT;
      step.ran = false;
    }
  }

  placeOf(step: Step): string | undefined {
    return describePlace(step.owner.site, this.files.root) ?? (step.parent && this.placeOf(step.parent));
  }

  /** Points an error about a step at the line that registered it. */
  placed(error: unknown, step: Step): unknown {
    if (error instanceof RsconsError) error.place ??= this.placeOf(step);
    return error;
  }

  #plan(step: Step): void {
    step.owner.plan();
    step.prepared = 2;
    // An action may hand its target to another step, whose record then goes under the target's name.
    step.key = step.action ? this.files.id(PRIVATE + this.files.names[step.target]) : step.target;
  }

  #setProducer(file: FileId, step: Step): void {
    while (this.#producers.length < file) this.#producers.push(undefined);
    if (!this.#producers[file]) this.spellings.addOutput(file);
    this.#producers[file] = step;
  }

  #takeDeclared(step: Step): void {
    for (const file of step.outputs[0] === step.target ? step.outputs : [step.target, ...step.outputs]) {
      const declared = this.#declared.get(file);
      if (!declared) continue;
      step.depends = union(step.depends, declared.depends);
      step.after = union(step.after, declared.after);
    }
  }

  #settle(step: Step): void {
    const usual = this.files.names[step.target];
    for (let attempt = 2;; attempt++) {
      const claimed = [step.target, ...step.outputs];
      const file = claimed.find((file) => (this.producerOf(file) ?? step) !== step);
      const holder = file === undefined ? undefined : this.producerOf(file)!;
      if (holder?.prepared === 0) this.prepare(0);
      if (holder?.folder && step.folder) return void this.#sharers.set(file!, [...this.sharersOf(file!), step]);
      if (holder?.state === RUNNING && holder.action) return void (step.parent ??= holder);
      if (holder && !this.#identical(holder, step)) {
        if (!step.movable) throw this.#conflict(file!, holder, step);
        this.#move(step, this.files.id(usual.replace(/(\.[^./]*)?$/, `.${attempt}$1`)));
      } else if (holder && !holder.finished && holder.state !== DORMANT) {
        return this.#merge(holder, step);
      } else {
        // A step that is registered again after its build is judged again.
        if (holder) step.depends = union(holder.depends, step.depends);
        if (holder?.state === DORMANT) holder.state = DROPPED;
        return claimed.forEach((file) => this.#setProducer(file, step));
      }
    }
  }

  #identical(a: Step, b: Step): boolean {
    return a.target === b.target && this.#alike(a, b);
  }

  #alike(a: Step, b: Step): boolean {
    return a.sources.length === b.sources.length && a.installs === b.installs &&
      a.sources.every((file, i) => file === b.sources[i]) && a.folder === b.folder && a.identity === b.identity &&
      a.action?.builder === b.action?.builder;
  }

  #merge(holder: Step, step: Step): void {
    step.twin = holder;
    step.silent = true;
    holder.depends = union(holder.depends, step.depends);
    holder.after = union(holder.after, step.after);
    holder.outputs = [...union(holder.outputs, step.outputs)];
    for (const file of step.outputs) this.#setProducer(file, holder);
  }

  #move(step: Step, target: FileId): void {
    const user = step.parent!;
    user.sources = user.sources.map((file) => file === step.target ? target : file);
    step.target = step.outputs[0] = target;
    this.#plan(step);
    if (user.prepared === 2) this.#plan(user);
  }

  #conflict(file: FileId, holder: Step, step: Step): unknown {
    const line = (each: Step): string => {
      const place = this.placeOf(each);
      return `\n  ${each.describe()}${place ? ` (${place})` : ""}`;
    };
    const { identity } = step, other = holder.identity, name = this.files.label(file);
    const alike = identity && other && identity !== other && holder.describe() === step.describe();
    const difference = alike ? `From the first to the second, ${describeIdentityChange(other, identity)}.\n` : "";
    const remedy = step.scope === holder.scope || step.installs ? "" : ", or its environment a name";
    const message = `Two different steps make ${name}:${line(holder)}${line(step)}\n${difference}` +
      `Give each its own target${remedy}.`;
    return this.placed(new RsconsError(message), step);
  }
}
