import { reasonOf } from "../errors.ts";
import { childOf, isAbsolutePath } from "../fs/paths.ts";
import { FileKind, kindOf } from "../fs/stat.ts";

/** How an attempt to run a command ended. */
export type Termination =
  | { readonly kind: "exited"; readonly code: number }
  | { readonly kind: "signalled"; readonly signal: string }
  | { readonly kind: "timedOut"; readonly seconds: number }
  /** It could not be started, or its output could not be kept. `reason` is a clause for an error message. */
  | { readonly kind: "aborted"; readonly reason: string };

export const SUCCESS: Termination = { kind: "exited", code: 0 };

export function terminationOf({ code, signal }: { code: number; signal: string | null }): Termination {
  return signal ? { kind: "signalled", signal } : { kind: "exited", code };
}

export function isSuccess(termination: Termination): boolean {
  return termination.kind === "exited" && termination.code === 0;
}

/** A clause such as "make exited with status 2", in which `name` stands for the command. */
export function describeTermination(name: string, termination: Termination): string {
  if (termination.kind === "aborted") return termination.reason;
  if (termination.kind === "timedOut") return `${name} was stopped after ${termination.seconds} s`;
  if (termination.kind === "signalled") return `${name} was killed by ${termination.signal}`;
  return `${name} exited with status ${termination.code}`;
}

export function describeSpawnError(program: string, error: unknown, cwd = "."): string {
  if (kindOf(cwd) !== FileKind.Folder) return `there is no folder ${cwd} to run in`;
  if (!(error instanceof Deno.errors.NotFound)) {
    return `${program} could not be started: ${reasonOf(error).replace(/^Failed to spawn '.*': /s, "")}`;
  }
  const present = program.includes("/") &&
    kindOf(isAbsolutePath(program) ? program : childOf(cwd, program)) !== FileKind.Absent;
  if (present) return `${program} could not be started: its interpreter was not found`;
  return `program not found: ${program}${
    program.includes(" ") ? " (a string is one word; write several as a list)" : ""
  }`;
}
