// How to start strace.
import { absolutePath, workingFolder } from "../../fs/paths.ts";
import { platform } from "../../platform.ts";
import { commandFor } from "../child.ts";
import { describeSpawnError } from "../termination.ts";
import { which } from "../which.ts";

/** A `?` lets strace pass over a call that this kind of machine does not have. */
const CALLS = "%file,fchdir,getdents64,?getdents,clone,?clone3,?fork,?vfork";
/** Only these have their structures written out: they hold names and flags. */
const DECODED = "getdents64,?getdents,?clone3,?openat2";
const OPTIONS = ["-f", "-q", "-y", "-e", "signal=none", "-e", `trace=${CALLS}`, "-e", `verbose=${DECODED}`, "-v"];
/** It spares a stop at every other call. */
const FILTER = "--seccomp-bpf";

/** The words that run a command under strace, or a clause that says why that cannot be done. */
export type Tracer = { wrapper(log: string): string[] } | { obstacle: string };

/** Tries strace out, since containers and debuggers may forbid what it needs. */
export function findTracer(): Tracer {
  if (!platform.linux) return { obstacle: "it works only on Linux, through strace" };
  const found = which("strace");
  if (!found) return { obstacle: "it needs strace, which was not found on PATH" };
  const program = absolutePath(found, workingFolder());
  const wrapper = (log: string): string[] => [program, FILTER, ...OPTIONS, "-o", log, "--"];
  const complaint = complaintOf([program, FILTER, ...OPTIONS, "/bin/sh", "-c", ":"]);
  if (complaint === undefined) return { wrapper };
  return { obstacle: `it needs strace 5.3 or later and the right to use ptrace, but ${complaint}` };
}

function complaintOf(words: readonly string[]): string | undefined {
  try {
    const { success, stderr } = commandFor(words, { stdin: "null" }).outputSync();
    const log = new TextDecoder().decode(stderr).trim();
    if (success && log.includes("execve(")) return undefined;
    return log ? `strace says: ${log.split("\n")[0].replace(/^\S*strace: /, "")}` : "strace traced nothing";
  } catch (error) {
    return describeSpawnError("strace", error);
  }
}

/** The variables to add for a traced command: LeakSanitizer needs ptrace for itself, and fails a program without it. */
export function tracedEnvironment(env: Readonly<Record<string, string>> = {}): Record<string, string> {
  const given = env.LSAN_OPTIONS ?? Deno.env.get("LSAN_OPTIONS");
  return { ...env, LSAN_OPTIONS: `${given ? `${given}:` : ""}detect_leaks=0` };
}
