import { sleep } from "./output.ts";
import { platform } from "./platform.ts";

/**
 * These processes and all below them. It refers to nothing outside itself, since its text also runs in a worker.
 * Jobs share rscons's process group (leaving it makes Deno fork, which is five times slower), so there is no group to
 * signal.
 */
export function withDescendants(pids: number[], linux: boolean): number[] {
  const pairs: number[][] = [];
  if (linux) {
    for (const { name } of Deno.readDirSync("/proc")) {
      try {
        if (!/^\d+$/.test(name)) continue;
        const status = Deno.readTextFileSync(`/proc/${name}/stat`);
        pairs.push([Number(name), Number(status.slice(status.lastIndexOf(")") + 2).split(" ")[1])]);
      } catch { /* It ended meanwhile. */ }
    }
  } else {
    const listing = new Deno.Command("/bin/ps", { args: ["-A", "-o", "pid=", "-o", "ppid="] }).outputSync().stdout;
    for (const line of new TextDecoder().decode(listing).split("\n")) pairs.push(line.trim().split(/\s+/).map(Number));
  }
  const tree = new Set(pids);
  for (const parent of tree) for (const [pid, ppid] of pairs) if (ppid === parent) tree.add(pid);
  return [...tree];
}

/** What tells a running process from a later one with its number; undefined once it has ended. */
export function describeProcess(pid: number): { session: string; started: string } | undefined {
  try {
    if (platform.linux) {
      const status = Deno.readTextFileSync(`/proc/${pid}/stat`);
      const fields = status.slice(status.lastIndexOf(")") + 2).split(" ");
      return fields[0] === "Z" ? undefined : { session: fields[3], started: fields[19] };
    }
    Deno.kill(pid, 0);
    return { session: "", started: "" };
  } catch {
    return undefined;
  }
}

function signalAll(pids: number[], signal: Deno.Signal): void {
  for (const pid of pids) {
    try {
      Deno.kill(pid, signal);
    } catch { /* It ended meanwhile. */ }
  }
}

/** Holds processes still while their children are listed, so that none slips out by forking. */
function freeze(pids: number[]): number[] {
  for (let known = -1; pids.length !== known;) {
    known = pids.length;
    signalAll(pids, "SIGSTOP");
    pids = withDescendants(pids, platform.linux);
  }
  return pids;
}

/** Ends processes with their children: politely, and after a second by force. */
export async function stopProcesses(pids: number[]): Promise<void> {
  if (platform.windows) {
    for (const pid of pids) {
      const [program, ...args] = platform.stopCommand(pid)!;
      await new Deno.Command(program, { args }).output();
    }
    return;
  }
  for (const signal of ["SIGTERM", "SIGKILL"] as const) {
    if (pids.length === 0) return;
    pids = freeze(pids);
    signalAll(pids, signal);
    signalAll(pids, "SIGCONT");
    for (let waited = 0; waited < 1000 && (pids = pids.filter(describeProcess)).length; waited += 10) await sleep(10);
  }
}

/** How many files this process may have open. */
export function descriptorLimit(): number {
  if (platform.windows) return Infinity;
  try {
    const text = platform.linux
      ? /^Max open files +(\S+)/m.exec(Deno.readTextFileSync("/proc/self/limits"))?.[1]
      : new TextDecoder().decode(new Deno.Command("/bin/sh", { args: ["-c", "ulimit -n"] }).outputSync().stdout);
    return Number(text) || Infinity;
  } catch {
    return Infinity;
  }
}
