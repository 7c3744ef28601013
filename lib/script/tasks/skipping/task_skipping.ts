import { fingerprint } from "../../../system/fs/hash.ts";
import { absolutePath, projectPath, withoutTrailingSlash } from "../../../system/fs/paths.ts";
import { FileKind, kindOf } from "../../../system/fs/stat.ts";
import { stdout, warn } from "../../../system/output.ts";
import type { TaskHost } from "../host.ts";
import type { TaskRun } from "../run.ts";
import type { TaskDeclaration } from "../table.ts";
import { contentsOf, differenceOf, type FileContent, matchesOf, pathsOf } from "./file_contents.ts";
import { readTaskRecords, type TaskRecord, writeTaskRecords } from "./task_records.ts";

/** Passes over a task's actions while its `inputs` and `outputs` are as its last run left them. */
export class TaskSkipping {
  /** The runs of this invocation. A task that runs drops the records of any others, whose work it may undo. */
  readonly #keys = new Set<string>();
  /** In a dry run: the outputs of the tasks that would have run. */
  readonly #wouldBeWritten = new Set<string>();

  constructor(private readonly project: TaskHost) {}

  async runUnlessUnchanged(run: TaskRun, actions: () => Promise<void>): Promise<void> {
    const { engine, invocation } = this.project, { task } = run, key = fingerprint(run.key);
    this.#keys.add(key);
    this.#announceInputs(task);
    const records = this.project.cleaned && engine.options.dryRun ? [] : readTaskRecords(engine, task.name);
    const last = records.find((record) => record.key === key), before = this.#look(run, last);
    const reason = last
      ? this.#whyRun(task, last, before)
      : records.length > 0
      ? "its parameters or arguments changed"
      : "no successful run of it is on record";
    const speaks = invocation.mode === "run";
    if (reason === undefined) {
      if (speaks && (invocation.explain || invocation.verbose || stdout.isTerminal())) {
        stdout.line(`Task '${task.name}' is up to date.`);
      }
      // The newer stamps spare the next run from reading the files again.
      if (JSON.stringify(before) === JSON.stringify(last)) return;
      return writeTaskRecords(engine, task.name, records.map((record) => record === last ? before : record));
    }
    if (speaks && invocation.explain) stdout.line(`Running task '${task.name}'\n  because ${reason}`);

    const others = (): TaskRecord[] =>
      readTaskRecords(engine, task.name).filter((record) => record.key !== key && this.#keys.has(record.key));
    writeTaskRecords(engine, task.name, others());
    const stepsBefore = engine.graph.steps.length;
    await actions();
    if (engine.options.dryRun) return before.outputs.forEach(([path]) => this.#wouldBeWritten.add(path));
    const builtInPart = engine.options.targets.length > 0 && engine.graph.steps.length > stepsBefore;
    if (builtInPart || this.project.discarded) return;
    const after = this.#look(run, before);
    // An input that was saved meanwhile may not be in the outputs. With no outputs, rewriting inputs is the task's job.
    if (task.outputs.length > 0) after.inputs = before.inputs;
    writeTaskRecords(engine, task.name, [...others(), after]);
  }

  /** Lets `--watch` know the inputs. */
  #announceInputs({ name, inputs }: TaskDeclaration): void {
    const { engine, invocation: { onGlob }, root } = this.project;
    let matchCount = 0;
    engine.inRoot(() => {
      for (const { folder, patterns } of inputs) {
        const matches = matchesOf({ folder, patterns }, root);
        matchCount += matches.length;
        if (!onGlob) continue;
        const withContents = patterns.flatMap((pattern) => [pattern, `${withoutTrailingSlash(pattern)}/**/*`]);
        onGlob(withContents, folder, matchesOf({ folder, patterns: withContents }, root));
      }
    });
    if (matchCount > 0 || engine.options.dryRun || inputs.every(({ patterns }) => patterns.length === 0)) return;
    warn(`no file matches the inputs of task '${name}'.`);
  }

  #look({ task, key }: TaskRun, known: TaskRecord | undefined): TaskRecord {
    const { engine, root, invocation, configuration: { store: { data } } } = this.project;
    return engine.inRoot(() => {
      const outputs = pathsOf(task.outputs, root, engine.buildDir);
      const inputs = pathsOf(task.inputs, root, engine.buildDir).difference(outputs);
      return {
        key: fingerprint(key),
        actions: fingerprint(task.actions.map(({ action }) => action).join("\0")),
        configuration: fingerprint(JSON.stringify([data.params, invocation.variants ?? data.variants])),
        inputs: contentsOf(inputs, known?.inputs ?? []),
        outputs: contentsOf(outputs, known?.outputs ?? []),
      };
    });
  }

  #whyRun(task: TaskDeclaration, last: TaskRecord, now: TaskRecord): string | undefined {
    if (last.actions !== now.actions) return "its actions changed";
    if (last.configuration !== now.configuration) return "configure's parameters or the variants changed";
    const output = differenceOf(last.outputs, now.outputs) ?? this.#missingOutput(task);
    return differenceOf(last.inputs, now.inputs) ?? (output && `its output ${output}`) ?? this.#wouldChange(now.inputs);
  }

  /** An output that is named outright must be there, even if the last run did not make it. */
  #missingOutput({ outputs }: TaskDeclaration): string | undefined {
    const named = outputs.flatMap(({ folder, patterns }) =>
      patterns.filter((pattern) => !/[*?[{\\]/.test(pattern)).map((path) => absolutePath(path, folder))
    );
    const missing = named.find((path) => kindOf(path, false) === FileKind.Absent);
    return missing && `${projectPath(missing, this.project.root)} is missing`;
  }

  #wouldChange(inputs: readonly FileContent[]): string | undefined {
    const { options, files, graph, states } = this.project.engine;
    const wouldBeMade = ([path]: FileContent): boolean => {
      const maker = graph.producerOf(files.path(path));
      return this.#wouldBeWritten.has(path) || (maker !== undefined && states.ran.has(maker));
    };
    const input = options.dryRun ? inputs.find(wouldBeMade) : undefined;
    return input && `${input[0]} would be made again`;
  }
}
