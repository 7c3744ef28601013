import { RsconsError } from "../system/errors.ts";
import { sleep } from "../system/output.ts";
import { absolutePath, workingFolder } from "../system/paths.ts";
import { platform } from "../system/platform.ts";
import { CLOCK_SLACK_MS } from "../system/stat.ts";
import { didYouMean } from "../system/suggest.ts";
import { Build } from "./build.ts";
import type { FileId } from "./files.ts";
import * as L from "./layout.ts";
import { NEW, type Step } from "./step.ts";
import { Workspace } from "./workspace.ts";

export type { EngineOptions } from "./workspace.ts";

let lastBuildEnded = -Infinity;

/** Waits until the times of files can tell what this process's last build wrote from what a new run writes. */
export async function outlastPreviousBuild(): Promise<void> {
  const left = lastBuildEnded + CLOCK_SLACK_MS + 1 - Date.now();
  if (left > 0) await sleep(Math.min(left, CLOCK_SLACK_MS + 1));
}

/** The engine's door: register steps in `graph`, call `build`, and listen. */
export class Engine extends Workspace {
  building = false;
  #latest: Promise<unknown> = Promise.resolve();

  /** Builds the steps from `since` on, and what they need. Calls that overlap take turns. */
  build(since = 0): Promise<void> {
    if (this.graph.origin) throw new RsconsError("build() cannot be called during a build; use step.waitFor().");
    const build = this.#latest.then(() => this.#build(since));
    this.#latest = build.catch(() => {});
    return build;
  }

  unbuilt(since = 0): Step[] {
    return this.graph.steps.slice(since).filter((step) => step.state === NEW);
  }

  /** Whether a path, relative to the working directory, is to be made by a step that is not built yet. */
  willMake(path: string): boolean {
    return this.graph.producerOf(this.files.path(absolutePath(platform.slashed(path), workingFolder())))?.state === NEW;
  }

  /** Refuses a `-t` that no step of the run has answered to. */
  checkTargets(): void {
    const unmatched = this.options.targets.find((target) => !this.matchedTargets.has(target));
    if (unmatched === undefined) return;
    const hint = didYouMean(unmatched, this.graph.steps.map((step) => step.label));
    throw new RsconsError(`No step makes or compiles '${unmatched}'.${hint}`);
  }

  /** All that a step is known to read, with the folders where a new file could hide one of its headers. */
  inputsOf(step: Step): FileId[] {
    const { records, files } = this, record = records.of(step.key);
    const inputs = [...step.sources, ...step.depends];
    if (!record) return inputs;
    const folders = records.filesInList(record, L.WATCHED_LIST).map((listing) => files.id(files.label(listing)));
    return inputs.concat(records.filesIn(record, L.OTHER_INPUTS), records.discovered(record), folders);
  }

  headersOf(step: Step): FileId[] {
    const record = this.records.of(step.key);
    return record ? this.records.read(record) : [];
  }

  async #build(since: number): Promise<void> {
    if (!this.graph.steps.some((step) => step.state === NEW && step.rank >= since)) return;
    const before = Deno.cwd();
    Deno.chdir(this.options.root);
    this.building = true;
    try {
      await new Build(this, since).run();
    } finally {
      this.building = false;
      lastBuildEnded = Date.now();
      Deno.chdir(before);
    }
  }
}
