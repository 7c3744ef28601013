// A process whose parent has died is below nobody. It is still known by what it inherited.
import { listFolder } from "../fs/io.ts";
import { platform } from "../platform.ts";

/** Holds the marks of all the builds and commands that a process descends from. */
export const MARKS = "RSCONS_JOB_OF";

/** The environment that gives a command a mark, besides those in `inherited`. */
export function withMark(mark: string, inherited: string = Deno.env.get(MARKS) ?? ""): Record<string, string> {
  return { [MARKS]: `${inherited} ${mark}`.trim() };
}

/** Empty for a process that has ended or is another user's. */
function readProcess(read: (path: string) => string, pid: number, file: string): string {
  try {
    return read(`/proc/${pid}/${file}`);
  } catch {
    return "";
  }
}

/** Every other process; none where the system does not describe them. */
function otherProcesses(): number[] {
  if (!platform.linux) return [];
  return listFolder("/proc").map(({ name }) => Number(name)).filter((pid) => pid > 0 && pid !== Deno.pid);
}

export function processesWithMark(mark: string): number[] {
  return otherProcesses().filter((pid) => readProcess(Deno.readTextFileSync, pid, "environ").includes(mark));
}

/** The processes that write to the pipes that this child of ours was given, whatever their environment. */
export function processesSharingOutput(child: number): number[] {
  const outputsOf = (pid: number): string[] => [1, 2].map((fd) => readProcess(Deno.readLinkSync, pid, `fd/${fd}`));
  const own = outputsOf(Deno.pid);
  const pipes = outputsOf(child).filter((link) => link.startsWith("pipe:") && !own.includes(link));
  return otherProcesses().filter((pid) => outputsOf(pid).some((link) => pipes.includes(link)));
}
