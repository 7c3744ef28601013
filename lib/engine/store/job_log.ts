// Jobs outlive an rscons that is killed outright, and could still write their outputs. Each build therefore leaves a
// note of its jobs, which the next one reads and acts on before it looks at any file.
import { readTextIfPresent, removeQuietly, writeAll, writing } from "../../system/fs/io.ts";
import { stderr } from "../../system/output.ts";
import { platform } from "../../system/platform.ts";
import { processesWithMark, withMark } from "../../system/process/marks.ts";
import { describeProcess, endProcessTrees, withDescendants } from "../../system/process/process_tree.ts";
import { sleepSync } from "../../system/sleep.ts";

const encoder = new TextEncoder();

/** Linux counts the start of a process in hundredths of a second. */
const TICK_MS = 10;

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
  /** The bounds of how far the clock of process starts is ahead of `performance.now()`. */
  #lead?: { least: number; most: number };

  constructor(stateFolder: string) {
    const mark = crypto.randomUUID();
    this.env = withMark(mark);
    this.#header = { pid: Deno.pid, ...describeProcess(Deno.pid), mark, folder: Deno.statSync(stateFolder).ino };
    this.#path = `${stateFolder}/jobs-${mark}`;
    this.#file = writing(this.#path, () => Deno.createSync(this.#path));
    this.#write(JSON.stringify(this.#header));
  }

  /**
   * Notes a job that was started after the time `since`. Asking Linux for its exact start waits for the program to load,
   * so only the first job is asked, and the others are noted with the earliest and the latest start that they can have.
   */
  started(pid: number, since: number): void {
    const now = performance.now(), lead = this.#lead;
    if (lead) {
      return this.#write(
        `${pid} ${Math.floor((since + lead.least) / TICK_MS)} ${Math.ceil((now + lead.most) / TICK_MS)}`,
      );
    }
    const started = describeProcess(pid)?.started;
    if (started) this.#lead = { least: Number(started) * TICK_MS - now, most: (Number(started) + 1) * TICK_MS - since };
    this.#write(`${pid} ${started ?? "ended"}`);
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

function isStillRunning(pid: number, [earliest, latest]: readonly string[]): boolean {
  const started = describeProcess(pid)?.started;
  if (started === undefined || latest === undefined) return started !== undefined && started === earliest;
  return Number(earliest) <= Number(started) && Number(started) <= Number(latest);
}

function endJobs(header: Header, jobs: Map<number, string[]>): void {
  const living = (): number[] => [...jobs].filter(([pid, start]) => isStillRunning(pid, start)).map(([pid]) => pid);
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
        new Map(lines.map((line) => line.split(" ")).map(([pid, ...start]) => [Number(pid), start])),
      );
    }
    removeQuietly(path);
  }
}
