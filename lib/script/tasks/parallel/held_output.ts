import { stderr, stdout } from "../../../system/output.ts";
import type { TaskRun } from "../run.ts";
import { inContextOf, runInContext } from "../task_context.ts";

const CONSOLE_METHODS = ["log", "info", "debug", "warn", "error"] as const;

type Print = () => void;
export type Format = (options: { colors: boolean }, ...values: unknown[]) => string;

/** Keeps together what each task prints. The first to print does so at once, and the others' output waits for its end. */
export class HeldOutput {
  /** What the tasks that are in their actions have printed, and is not yet shown. */
  readonly #open = new Map<TaskRun, Print[]>();
  /** The same for those that have ended, in that order. */
  readonly #ended: Print[][] = [];
  #shownAtOnce?: TaskRun;
  readonly #undo: (() => void)[] = [];

  constructor(format: Format) {
    for (const stream of [stdout, stderr]) {
      const { write } = stream;
      stream.write = (data): void => {
        // An empty write comes before a command that shares the terminal, whose output cannot be held.
        if (data.length === 0) this.#showOwn();
        const held = data.length === 0 ? undefined : this.#heldOfCaller();
        if (!held) return write.call(stream, data);
        const copy = data.slice();
        held.push(() => write.call(stream, copy));
      };
      this.#undo.push(() => stream.write = write);
    }
    for (const name of CONSOLE_METHODS) {
      const print = console[name], stream = name === "warn" || name === "error" ? stderr : stdout;
      console[name] = (...values: unknown[]): void => {
        const held = this.#heldOfCaller();
        if (!held) return print(...values);
        const text = format({ colors: !Deno.noColor && stream.isTerminal() }, ...values);
        held.push(() => (stream.beforeWrite?.(), print("%s", text)));
      };
      this.#undo.push(() => console[name] = print);
    }
    const showAll = (): void => this.#show([...this.#ended.splice(0), ...this.#open.values()]);
    // A task may call Deno.exit.
    addEventListener("unload", showAll);
    this.#undo.push(showAll, () => removeEventListener("unload", showAll), () => this.#open.clear());
  }

  begin(run: TaskRun): void {
    this.#open.set(run, []);
  }

  end(run: TaskRun): void {
    this.#ended.push(this.#open.get(run) ?? []);
    this.#open.delete(run);
    if (this.#shownAtOnce !== undefined && this.#shownAtOnce !== run) return;
    const [next, held = []] = [...this.#open].find(([, held]) => held.length > 0) ?? [];
    this.#shownAtOnce = next;
    this.#show([...this.#ended.splice(0), held]);
  }

  /** Prints what belongs to no task's actions, after the output of those that have ended. */
  printInTurn(print: Print): void {
    this.#ended.push([print]);
    if (this.#shownAtOnce === undefined) this.#show(this.#ended.splice(0));
  }

  /** Shows all that is left, and lets output pass again. */
  close(): void {
    for (const undo of this.#undo) undo();
  }

  /** Where the running code's output has to wait; undefined if it need not. */
  #heldOfCaller(): Print[] | undefined {
    const run = runInContext(), held = run && this.#open.get(run);
    return held && (this.#shownAtOnce ??= run) !== run ? held : undefined;
  }

  #showOwn(): void {
    const held = this.#heldOfCaller();
    if (held) this.#show([...this.#ended.splice(0), held]);
  }

  #show(lists: readonly Print[][]): void {
    inContextOf(undefined, () => lists.forEach((list) => list.splice(0).forEach((print) => print())));
  }
}
