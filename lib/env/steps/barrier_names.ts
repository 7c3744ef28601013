// A Barrier that is registered by a plain string answers to that string, though strings otherwise mean files.
import type { Engine } from "../../engine/engine.ts";
import type { FileId } from "../../engine/files/files.ts";
import type { Step } from "../../engine/graph/step.ts";
import { FileKind, kindOf } from "../../system/fs/stat.ts";
import type { EnvScope } from "../scope.ts";

interface Declaration {
  scope: EnvScope;
  depends: readonly FileId[];
  after: readonly FileId[];
}

/** The names of one project's barriers. They are looked up in planning, since a mention may come before its barrier. */
export class BarrierNames {
  static readonly #byEngine = new WeakMap<Engine, BarrierNames>();
  /** By the file that the name would otherwise mean. */
  readonly #barriers = new Map<FileId, Step[]>();
  readonly #nameOf = new Map<Step, FileId>();
  readonly #declarations = new Map<FileId, Declaration[]>();

  static of({ engine }: EnvScope): BarrierNames {
    let names = this.#byEngine.get(engine);
    if (!names) this.#byEngine.set(engine, names = new BarrierNames());
    return names;
  }

  get isEmpty(): boolean {
    return this.#barriers.size === 0;
  }

  add(name: FileId, barrier: Step): void {
    this.#barriers.set(name, [...this.#barriers.get(name) ?? [], barrier]);
    this.#nameOf.set(barrier, name);
  }

  /** Takes note of a `depends` or a `buildAfter`. */
  declare(file: FileId, declaration: Declaration): void {
    if (!this.#declarations.get(file)?.push(declaration)) this.#declarations.set(file, [declaration]);
  }

  /** Makes the step wait for the barriers that it names. A source that is a real file stays that file. */
  resolve(step: Step, scope: EnvScope): void {
    if (this.isEmpty) return;
    const { files, graph } = scope.engine;
    const named = (list: readonly FileId[], from: EnvScope): FileId[] =>
      list.flatMap((file) => {
        const barriers = this.#barriers.get(file) ?? [];
        const meant = barriers.find(({ scope }) => scope === from) ?? barriers[0];
        return meant && meant !== step ? meant.target : [];
      });
    step.sources = step.sources.map((file) => {
      const [barrier] = named([file], scope);
      return barrier === undefined || graph.producerOf(file) || kindOf(files.names[file], false) !== FileKind.Absent
        ? file
        : barrier;
    });
    const name = this.#nameOf.get(step);
    const own = name === undefined ? [] : this.#declarations.get(name) ?? [];
    const declarations = [step.target, ...step.outputs].flatMap((file) => this.#declarations.get(file) ?? []);
    for (const kind of ["depends", "after"] as const) {
      const given = [...step[kind], ...own.flatMap((each) => each[kind])];
      const declared = declarations.flatMap((each) => named(each[kind], each.scope));
      step[kind] = [...new Set([...given, ...named(given, scope), ...declared])];
    }
  }
}
