// Linux's own calls, where Deno's are too slow or too coarse: its stat gives the change time in whole seconds and throws
// for an absent file, and its folder listing takes five times as long.
import { platform } from "../platform.ts";

export const LIBC = "libc.so.6";
export const AT_FDCWD = -100, AT_SYMLINK_NOFOLLOW = 0x100;
export const STATX_BASIC_STATS: Uint32Array = Uint32Array.of(0x7ff);

/**
 * C passes a struct of one word as it does the word. For a call that takes a struct Deno generates no machine code,
 * which costs over a millisecond and makes these calls no faster.
 */
export const WORD = { struct: ["u32"] } as const;

export interface Libc {
  statx(folder: number, path: Uint8Array, flags: number, mask: Uint32Array, result: Uint8Array): number;
}

const encoder = new TextEncoder();
const pathBytes = new Uint8Array(4100);
let loaded: Libc | null | undefined;
let permitted = false;

/** The command line has every permission, and is spared the time that asking takes. */
export function assumePermission(): void {
  permitted = true;
}

/** A path as C takes it, valid until the next call; undefined if it is too long to name anything. */
export function cPath(path: string): Uint8Array | undefined {
  const length = encoder.encodeInto(path, pathBytes).written;
  pathBytes[length] = 0;
  return length < 4096 ? pathBytes : undefined;
}

function load(): Libc | null {
  if (!platform.linux || Deno.env.get("RSCONS_PORTABLE_STAT")) return null;
  if (!permitted && Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return null;
  try {
    const calls = Deno.dlopen(LIBC, {
      statx: { parameters: ["i32", "buffer", "i32", WORD, "buffer"], result: "i32" },
    }).symbols as Libc;
    return calls.statx(AT_FDCWD, encoder.encode("/\0"), 0, STATX_BASIC_STATS, new Uint8Array(256)) === 0 ? calls : null;
  } catch {
    return null;
  }
}

/** Null where Deno's own calls must do. */
export function libc(): Libc | null {
  return loaded === undefined ? loaded = load() : loaded;
}
