import type { Engine } from "../engine/engine.ts";
import type { BuildListener } from "../engine/events.ts";
import type { CommandTemplate } from "../engine/graph/command.ts";
import type { Step } from "../engine/graph/step.ts";
import { StepState } from "../engine/graph/step_states.ts";
import { messageOf } from "../system/errors.ts";
import { fingerprint } from "../system/fs/hash.ts";
import { absolutePath, childOf } from "../system/fs/paths.ts";
import { stampOf } from "../system/fs/stat.ts";
import { warn } from "../system/output.ts";

const NAME = "compile_commands.json";
const STATE = "compile_commands.state.json";

/** What the file was last written from. */
interface Written {
  /** One for each build of that run that had compiles. */
  digests: string[];
  stamp: string;
}

function listedCommand({ template }: Step): CommandTemplate | null | undefined {
  return template?.options.forEditors === undefined ? template : template.options.forEditors;
}

/**
 * Keeps `compile_commands.json` in step with the compiles of the run. Commands are costly to spell out, so a digest of
 * what they are made from decides whether to.
 */
export class CompileCommands implements BuildListener {
  #compiles: Step[] = [];
  readonly #digests: string[] = [];
  #planned = false;

  constructor(private readonly engine: Engine) {}

  buildStarted(): void {
    this.#planned = true;
  }

  buildEnded(): void {
    if (!this.#planned) return;
    this.#planned = false;
    const listed = new Set(this.#compiles);
    // The graph also has the steps that -t left out of the build.
    const { graph, states } = this.engine;
    const fresh = graph.steps.filter((step) =>
      step.traits.compiles && listedCommand(step) && !step.duplicateOf && states.of(step) !== StepState.Dropped &&
      !listed.has(step)
    );
    try {
      if (fresh.length > 0) this.#update(fresh);
    } catch (error) {
      warn(`compile_commands.json was not updated. ${messageOf(error)}`);
    }
  }

  #update(fresh: Step[]): void {
    const { state, buildDir, options } = this.engine;
    const path = absolutePath(childOf(buildDir, NAME), options.root);
    const digests = this.#digests;
    digests.push(this.#digestOf(fresh));
    this.#compiles = this.#compiles.concat(fresh);
    // A run that began as this one does may have gone on to more compiles, such as a test task's. Those stay.
    const written = this.#lastWritten();
    if (written?.stamp === stampOf(path) && digests.every((digest, i) => digest === written.digests[i])) return;
    const text = `[\n${this.#compiles.flatMap((step) => this.#entriesOf(step)).join(",\n")}\n]\n`;
    if (!this.engine.writeReport(NAME, text)) {
      warn(
        `${childOf(buildDir, NAME)} was not written by rscons, and is kept. Delete it to have rscons write its own.`,
      );
    }
    state.writeJson(STATE, { digests, stamp: stampOf(path) } satisfies Written);
  }

  #lastWritten(): Written | undefined {
    try {
      return this.engine.state.readJson<Written>(STATE);
    } catch {
      // It only spares work, and is written anew.
      return undefined;
    }
  }

  #digestOf(steps: readonly Step[]): string {
    const { names, root } = this.engine.files;
    const texts = [root];
    let identity = "";
    // Plain loops: this runs once, before the optimiser can make iterators cheap.
    for (let i = 0; i < steps.length; i++) {
      const { target, sources } = steps[i], template = listedCommand(steps[i]);
      texts.push(template!.identity === identity ? "\n" : identity = template!.identity, names[target]);
      for (let j = 0; j < sources.length; j++) texts.push(names[sources[j]]);
    }
    return fingerprint(texts.join("\0"));
  }

  /** A step that compiles several sources in one command has an entry for each. */
  #entriesOf(step: Step): string[] {
    const { files } = this.engine;
    const output = files.label(step.target);
    const sources = step.sources.filter((file) => files.isPath(file)).map((file) => files.names[file]);
    const { words } = listedCommand(step)!.instantiate(output, sources, step.depfile ?? "");
    return step.sources.map((source) =>
      JSON.stringify({ directory: files.root, file: files.label(source), output, arguments: words })
    );
  }
}
