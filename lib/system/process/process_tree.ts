import { platform } from "../platform.ts";
import { sleep } from "../sleep.ts";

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

/** How long a process has to end by itself before it is killed. */
export const GRACE_MS = 1000;

/**
 * Ends these processes and all below them, but never this one: with SIGTERM, and after `graceMs` by force. It yields the
 * milliseconds to sleep, so that it serves callers that may block and callers that may not. Its text also runs in a
 * worker, so it refers to nothing outside itself.
 */
export function* endProcessTrees(
  roots: number[],
  graceMs: number,
  linux: boolean,
  tree: typeof withDescendants,
): Generator<number> {
  const send = (pids: number[], signal: Deno.Signal): number[] =>
    pids.filter((pid) => {
      try {
        if (pid !== Deno.pid) Deno.kill(pid, signal);
        return pid !== Deno.pid;
      } catch {
        return false;
      }
    });
  const isZombie = (pid: number): boolean => {
    try {
      return linux && /\) Z [^)]*$/.test(Deno.readTextFileSync(`/proc/${pid}/stat`));
    } catch {
      return true;
    }
  };
  let pids = roots;
  for (const signal of graceMs > 0 ? ["SIGTERM", "SIGKILL"] as const : ["SIGKILL"] as const) {
    // They are held still while their children are listed, so that none slips out by forking.
    let stopped = send(pids, "SIGSTOP");
    for (;; stopped = pids) {
      pids = send(tree(roots.includes(Deno.pid) ? [Deno.pid, ...stopped] : stopped, linux), "SIGSTOP");
      if (String(pids) === String(stopped)) break;
    }
    send(pids, signal);
    const limit = Date.now() + (signal === "SIGTERM" ? graceMs : 5000);
    while ((pids = send(pids, "SIGCONT").filter((pid) => !isZombie(pid))).length > 0 && Date.now() < limit) yield 10;
    if (pids.length === 0) return;
  }
}

/** Ends processes with their children: politely, and after a second by force. */
export async function stopProcesses(pids: number[]): Promise<void> {
  if (pids.length === 0) return;
  if (!platform.windows) {
    for (const pause of endProcessTrees(pids, GRACE_MS, platform.linux, withDescendants)) await sleep(pause);
    return;
  }
  for (const pid of pids) {
    const [program, ...args] = platform.stopCommand(pid)!;
    await new Deno.Command(program, { args }).output();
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
