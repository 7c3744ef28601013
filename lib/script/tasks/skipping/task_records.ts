import type { Engine } from "../../../engine/engine.ts";
import { messageOf } from "../../../system/errors.ts";
import { isRecord } from "../../../system/expect.ts";
import { fingerprint } from "../../../system/fs/hash.ts";
import { listFolder } from "../../../system/fs/io.ts";
import { relative } from "../../../system/std/path.ts";
import type { FileContent } from "./file_contents.ts";

/** How a successful run of a task with `inputs` left things. */
export interface TaskRecord {
  /** Stands for its parameters and arguments. */
  key: string;
  /** Stands for the text of its actions. */
  actions: string;
  /** Stands for configure's parameters and the choice of variants. */
  configuration: string;
  inputs: FileContent[];
  outputs: FileContent[];
}

const FILE_NAME = /^task-[0-9a-f]{16}\.json$/;

const isContents = (list: unknown): boolean => Array.isArray(list) && list.every(Array.isArray);

/** Scripts that share a build directory each have their own. */
function fileOf({ state, options, script }: Engine, task: string): string {
  return `task-${fingerprint(JSON.stringify([relative(state.buildDir, options.root), script, task]))}.json`;
}

/** A damaged file counts as none, which only makes the task run. */
export function readTaskRecords(engine: Engine, task: string): TaskRecord[] {
  try {
    const records = engine.state.readJson<TaskRecord[]>(fileOf(engine, task));
    if (!Array.isArray(records)) return [];
    return records.filter((record) => isRecord(record) && isContents(record.inputs) && isContents(record.outputs));
  } catch (error) {
    if (messageOf(error).includes("is damaged")) return [];
    throw error;
  }
}

export function writeTaskRecords(engine: Engine, task: string, records: readonly TaskRecord[]): void {
  if (records.length > 0) engine.state.writeJson(fileOf(engine, task), records);
  else engine.state.remove(fileOf(engine, task));
}

/** Makes every task run again. */
export function forgetTaskRecords({ state }: Engine): void {
  for (const { name } of listFolder(state.path)) if (FILE_NAME.test(name)) state.remove(name);
}
