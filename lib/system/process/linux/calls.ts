// The C library's calls for starting a process and waiting for it. Their constants are those of x86-64 and ARM64.
import { LIBC, libc, WORD } from "../../fs/libc.ts";

export const O_NONBLOCK = 0x800, O_CLOEXEC = 0x80000;
const SYS_PIDFD_OPEN = 434;

const PARAMETERS = {
  posix_spawn: ["buffer", "buffer", "buffer", "buffer", "buffer", "buffer"],
  posix_spawn_file_actions_init: ["buffer"],
  posix_spawn_file_actions_destroy: ["buffer"],
  posix_spawn_file_actions_addopen: ["buffer", "i32", "buffer", "i32", "u32"],
  posix_spawn_file_actions_adddup2: ["buffer", "i32", "i32"],
  posix_spawn_file_actions_addchdir_np: ["buffer", "buffer"],
  posix_spawnattr_init: ["buffer"],
  posix_spawnattr_setflags: ["buffer", "i16"],
  posix_spawnattr_setsigdefault: ["buffer", "buffer"],
  pipe2: ["buffer", "i32"],
  fcntl: ["i32", "i32", "i32"],
  read: ["i32", "buffer", "usize"],
  close: ["i32"],
  syscall: ["i64", "i64", "i64"],
  syscallWithStruct: ["i64", "i64", "buffer", "i64", "i64"],
  waitpid: ["i32", "buffer", "i32"],
  epoll_create1: ["i32"],
  epoll_ctl: ["i32", "i32", "i32", "buffer"],
  epoll_wait: ["i32", "buffer", "i32", "i32"],
} as const;

type Arguments<T> = { -readonly [K in keyof T]: T[K] extends "buffer" ? ArrayBufferView : number };

/** Each gives a number that is negative on failure, but those of `posix_spawn` give one that is not zero. */
export type Calls =
  & { [Name in keyof typeof PARAMETERS]: (...args: Arguments<typeof PARAMETERS[Name]> & unknown[]) => number }
  & {
    /** `epoll_wait` in another thread. */
    waitInThread(epoll: number, events: Int32Array, most: number, timeoutMs: number): Promise<number>;
    /** The variable that points to this process's environment. */
    readonly environ: Deno.UnsafePointerView;
  };

/** A descriptor that can be read once the process has ended. */
export function openProcess(calls: Calls, pid: number): number {
  return calls.syscall(SYS_PIDFD_OPEN, pid, 0);
}

function bind(): Calls {
  // C ignores a surplus argument, and this one makes a call ten times as quick to bind.
  const surplus = new Uint32Array(1), names = Object.keys(PARAMETERS) as (keyof typeof PARAMETERS)[];
  const symbols = Deno.dlopen(LIBC, {
    ...Object.fromEntries(
      names.map((
        name,
      ) => [name, {
        name: name === "syscallWithStruct" ? "syscall" : name,
        parameters: [...PARAMETERS[name], WORD],
        result: "i32",
      }]),
    ),
    waitInThread: { name: "epoll_wait", parameters: PARAMETERS.epoll_wait, result: "i32", nonblocking: true },
    dlsym: { parameters: ["pointer", "buffer", WORD], result: "pointer" },
  }).symbols as Record<string, (...args: unknown[]) => unknown>;
  return {
    ...Object.fromEntries(names.map((name) => [name, (...args: unknown[]) => symbols[name](...args, surplus)])),
    waitInThread: symbols.waitInThread,
    // The executable may have its own copy of the variable, which only a search of the whole process finds.
    environ: new Deno.UnsafePointerView(
      symbols.dlsym(null, new TextEncoder().encode("environ\0"), surplus) as Deno.PointerObject,
    ),
  } as Calls;
}

/** Undefined without glibc 2.29 and Linux 5.3. */
export function bindCalls(): Calls | undefined {
  try {
    if (!libc()) return undefined;
    const calls = bind();
    return calls.close(openProcess(calls, Deno.pid)) === 0 ? calls : undefined;
  } catch {
    return undefined;
  }
}
