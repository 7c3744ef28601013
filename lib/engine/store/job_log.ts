// Jobs outlive an rscons that is killed outright, and could still write their outputs. Each build therefore leaves a
// note of its jobs, which the next one reads and acts on before it looks at any file.
import { readTextIfPresent, removeQuietly, writeAll, writing } from "../../system/fs/io.ts";
import { stderr } from "../../system/output.ts";
import { platform } from "../../system/platform.ts";
import { processesWithMark, withMark } from "../../system/process/marks.ts";
import { describeProcess, endProcessTrees, withDescendants } from "../../system/process/process_tree.ts";
import { sleepSync } from "../../system/sleep.ts";

const encoder = new TextEncoder();

interface Header {
  pid: number;
  started?: string;
  session?: string;
  mark: string;
  /** The inode of the state folder, so that a copy of the note is not acted on. */
  folder: number | null;
}

/** A server that a job started has left the session and is spared. */
function markedProcesses({ mark, session }: Header): number[] {
  return processesWithMark(mark).filter((pid) => describeProcess(pid)?.session === session);
}

/** The note of one build's jobs. */
export class JobLog {
  /** What each job gets added to its environment. */
  readonly env: Record<string, string>;
  readonly #header: Header;
  readonly #path: string;
  readonly #file: Deno.FsFile;

  constructor(stateFolder: string) {
    const mark = crypto.randomUUID();
    this.env = withMark(mark);
    this.#header = { pid: Deno.pid, ...describeProcess(Deno.pid), mark, folder: Deno.statSync(stateFolder).ino };
    this.#path = `${stateFolder}/jobs-${mark}`;
    this.#file = writing(this.#path, () => Deno.createSync(this.#path));
    this.#write(JSON.stringify(this.#header));
  }

  started(pid: number): void {
    this.#write(`${pid} ${describeProcess(pid)?.started ?? "ended"}`);
  }

  /** Linux tells a process from a later one with its number; elsewhere the note must. */
  ended(pid: number): void {
    if (!platform.linux) this.#write(`${pid} ended`);
  }

  markedProcesses(): number[] {
    return markedProcesses(this.#header);
  }

  close(): void {
    this.#file.close();
    removeQuietly(this.#path);
  }

  #write(line: string): void {
    writing(this.#path, () => writeAll(this.#file, encoder.encode(`${line}\n`)));
  }
}

function endJobs(header: Header, jobs: Map<number, string>): void {
  const living = (): number[] => [...jobs.keys()].filter((pid) => describeProcess(pid)?.started === jobs.get(pid));
  if (!platform.linux) {
    // The number may be another program's by now, so it is only waited for.
    if (living().length > 0) stderr.line("rscons: waiting for the jobs of a build that was killed");
    for (let waited = 0; waited < 60_000 && living().length > 0; waited += 50) sleepSync(50);
    return;
  }
  const pids = [...living(), ...markedProcesses(header)];
  // This very build may have been started by one of those jobs.
  if (pids.length === 0 || withDescendants(pids, true).includes(Deno.pid)) return;
  for (const pause of endProcessTrees(pids, 0, true, withDescendants)) sleepSync(pause);
}

/** Ends the jobs of the builds that left these notes and died. */
export function endJobsOfKilledBuilds(stateFolder: string, notes: readonly string[]): void {
  for (const note of notes) {
    const path = `${stateFolder}/${note}`;
    const [first, ...lines] = (readTextIfPresent(path) ?? "").split("\n");
    let header: Header | undefined;
    try {
      header = JSON.parse(first);
    } catch { /* The build died before it started a job. */ }
    if (header?.mark?.length === 36 && header.folder === Deno.statSync(stateFolder).ino) {
      if (describeProcess(header.pid)?.started === header.started) continue;
      endJobs(
        header,
        new Map(lines.map((line) => line.split(" ")).map(([pid, started]) => [Number(pid), started ?? "?"])),
      );
    }
    removeQuietly(path);
  }
}
