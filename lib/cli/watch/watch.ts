import { styleFor } from "../../report/style.ts";
import { Interrupted } from "../../system/errors.ts";
import { workingFolder } from "../../system/fs/paths.ts";
import { stdout } from "../../system/output.ts";
import type { Script } from "../invoke.ts";
import type { CommandLine } from "../options/command_line.ts";
import { colorMode } from "../options/settings.ts";
import type { RunResult } from "../outcome.ts";
import { runTasks } from "../run_tasks.ts";
import { FolderEvents } from "./folder_events.ts";
import { SelfChangingFiles } from "./self_changing_files.ts";
import { WatchedFiles } from "./watched_files.ts";

async function listen(events: FolderEvents, inputs: WatchedFiles): Promise<void> {
  for (let attempts = 1;; attempts++) {
    try {
      return await events.listenTo(inputs.folders());
    } catch (error) {
      // A folder went between being listed and being watched.
      if (!(error instanceof Deno.errors.NotFound) || attempts === 100) throw error;
    }
  }
}

/**
 * Waits for a change, and gives its path. Events only prompt a look at the files, and each look follows the start of
 * listening, so that no change falls in between.
 */
async function nextChange(
  inputs: WatchedFiles,
  events: FolderEvents,
  selfChanging: SelfChangingFiles,
  onIdle: () => void,
): Promise<string> {
  const look = (paths: Iterable<string> = inputs.changes()): string | undefined =>
    Iterator.from(paths).find((path) => !selfChanging.has(path));
  await listen(events, inputs);
  const meanwhile = [...inputs.changes()];
  selfChanging.noteChangedWhileRunning(meanwhile);
  let changed = look(meanwhile);
  if (changed !== undefined) return changed;
  onIdle();
  while (changed === undefined) {
    await events.next();
    if ((changed = look()) !== undefined) break;
    // The event may have been a new folder.
    await listen(events, inputs);
    changed = look();
  }
  selfChanging.noteChangedWhileIdle(changed);
  return changed;
}

/** Runs the tasks, and again after each change, until a signal comes. */
export async function watch(line: CommandLine, script: Script): Promise<RunResult> {
  const root = workingFolder();
  const { dim } = styleFor(colorMode(line), stdout);
  const events = new FolderEvents(), selfChanging = new SelfChangingFiles();
  const onIdle = (): void => stdout.line(dim("Watching for changes. Ctrl-C stops."));
  try {
    for (let scriptFiles = new Set<string>();;) {
      const inputs = new WatchedFiles(root);
      const result = await runTasks(line, script, inputs.hooks);
      if (result.error instanceof Interrupted) return result;
      // A script that is broken, or gone for a moment, has not named all its files.
      if (result.error) scriptFiles.forEach((path) => inputs.addScriptFile(path));
      scriptFiles = inputs.scriptFiles;
      if (scriptFiles.size === 0 && typeof script !== "function") return result;
      inputs.runEnded();
      stdout.line(dim(`\n${await nextChange(inputs, events, selfChanging, onIdle)} changed.`));
    }
  } finally {
    await events.close();
  }
}
