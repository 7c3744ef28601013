import { ABSENT, probe } from "../system/stat.ts";
import type { FileId } from "./files.ts";
import type { Freshness, Reason } from "./freshness.ts";
import * as L from "./layout.ts";
import type { Step } from "./step.ts";
import type { Workspace } from "./workspace.ts";

const onlyGroups = (step: Step): boolean => !step.template && !step.action;

/** Decides, when a step's turn has come, whether it needs a job. */
export class Judge {
  constructor(private readonly workspace: Workspace, private readonly freshness: Freshness) {}

  /** Undefined if the step is up to date. */
  whyRun(step: Step): Reason | undefined {
    const { records, options } = this.workspace;
    const reason = (options.dryRun ? this.#pretendedChange(step) : undefined) ?? this.freshness.whyRun(step) ??
      (onlyGroups(step) ? this.whyCannotRun(step) : undefined);
    if (reason !== undefined || step.twin) return reason;
    // A file that a step makes again is no longer the user's.
    const record = records.of(step.key);
    if (record && records.flags(record) & L.ADOPTED) records.setFlags(step.key, records.flags(record) & ~L.ADOPTED);
  }

  whyCannotRun(step: Step): string | undefined {
    // A step that fills a folder leaves the complaint to the steps that it registers.
    if (step.twin || (step.folder && step.action)) return undefined;
    if (this.workspace.options.dryRun && step.softNeeds.length > 0) return undefined;
    const missing = step.sources.find((file) => this.#isMissing(file));
    if (missing === undefined) return undefined;
    const name = this.workspace.files.label(missing);
    if (name.includes("\ufffd")) return `the name of its source ${name} is not UTF-8`;
    const hint = name.includes("*") ? " (for a pattern, call glob)" : "";
    return `its source ${name} does not exist, and no step makes it${hint}`;
  }

  /** A phony target's content, which its dependents compare, is all that went into it. */
  givePhonyContent(step: Step): void {
    const { files } = this.workspace, inputs = [...step.sources, ...this.freshness.otherInputs(step), ...step.outputs];
    files.setContent(step.target, `${step.identity} ${inputs.map((file) => files.names[file] + files.hex(file))}`);
  }

  /** In a dry run, a step that would run is taken to change its outputs. */
  #pretendedChange(step: Step): Reason | undefined {
    const need = [...step.needs, ...step.softNeeds].find((each) =>
      this.#wouldChange(each) && !(step.after.includes(each.target) && !step.sources.includes(each.target))
    );
    if (!need || step.folder) return undefined;
    if (step.twin || onlyGroups(step)) return void (step.ran = true);
    return this.freshness.whyRun(step) ?? `${need.label} would be rebuilt`;
  }

  /** A folder changes through the steps that fill it, and not by being made. */
  #wouldChange(step: Step): boolean {
    return step.folder ? this.workspace.graph.steps.some((part) => part.parent === step && part.ran) : step.ran;
  }

  #isMissing(file: FileId): boolean {
    const { files, graph } = this.workspace;
    return files.isAbsent(file) && !graph.makerOf(file) &&
      (!files.isPath(file) || probe(files.names[file], false) === ABSENT);
  }
}
