import type { Action } from "../../engine/graph/action.ts";
import type { Command } from "../../engine/graph/command.ts";
import { NONE } from "../../engine/graph/step.ts";
import type { CommandStarter, StepFacts, ToolContext } from "../../engine/graph/tools.ts";
import { distributes, isLauncher, launcherWords, remoteJobs } from "../launchers.ts";
import { isLdc, takesGccOptions, toolKindOf } from "../tool_kind.ts";
import { responseFileText } from "./arguments.ts";

/** A compiler cache does not notice a header that has come to hide another, and would give the old object. */
const RECACHE = { CCACHE_RECACHE: "1", SCCACHE_RECACHE: "1" };

/** Tells a compiler to colour its output although that is a pipe. A later option of the user's still wins. */
function withColor(words: readonly string[], toolAt: number): readonly string[] {
  const tool = words[toolAt] ?? "";
  const option = takesGccOptions(tool) ? "-fdiagnostics-color=always" : isLdc(tool) && "--enable-color";
  return option ? words.toSpliced(toolAt + 1, 0, option) : words;
}

/** Starts commands with their launcher, in colour, and with response files in gcc's form. */
export class GnuStarter implements CommandStarter {
  readonly #launchers = new Map<string, readonly string[]>();

  constructor(private readonly context: ToolContext) {}

  launcherOf({ traits, template }: StepFacts): readonly string[] {
    if (!traits.compiles || traits.links || typeof template?.body !== "object") return NONE;
    const value = this.context.launcher ?? template.options.launcher;
    if (!value?.length) return NONE;
    const name = String(value);
    if (!this.#launchers.has(name)) this.#launchers.set(name, launcherWords(value));
    return this.#launchers.get(name)!;
  }

  remoteCapacity(): { distributes: boolean; jobs: number } {
    const launchers = [...this.#launchers.values()];
    const jobs = Math.max(0, ...launchers.map((launcher) => remoteJobs(launcher) ?? 0));
    return { distributes: jobs > 0 || launchers.some(distributes), jobs };
  }

  adapt(step: StepFacts, { words }: Command, bypassCaches: boolean): Pick<Action, "words" | "env" | "responseFile"> {
    const launcherLength = this.launcherOf(step).length, { compiles, links, archives } = step.traits;
    const toolAt = Math.max(0, words.findIndex((word, i) => i >= launcherLength && !isLauncher(word)));
    const takesResponseFile = compiles || links || archives || toolKindOf(words[toolAt] ?? "") !== undefined;
    return {
      words: this.context.color ? withColor(words, toolAt) : words,
      env: bypassCaches ? RECACHE : undefined,
      responseFile: takesResponseFile ? { firstArgument: toolAt + 1, text: responseFileText } : undefined,
    };
  }
}
