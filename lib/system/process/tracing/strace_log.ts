// The syntax of strace's log.

/** One system call that has returned, or the end of a process. */
export interface Call {
  readonly pid: string;
  /** `ENDED` for the end of the process. */
  readonly name: string;
  /** The text between the brackets. */
  readonly text: string;
  /** The number that it returned. */
  readonly value: string;
  /** The real path of the descriptor that it returned. */
  readonly opened?: string;
  /** Why it failed, such as "ENOENT", and the same in words. */
  readonly error?: string;
  readonly reason?: string;
}

/** A path as a call gave it, and the folder that it is relative to, if that is a descriptor's. */
export interface PathArgument {
  readonly path: string;
  readonly folder: string | undefined;
}

export const ENDED = "+++";

const UNFINISHED = " <unfinished ...>";
const STRING = String.raw`"((?:[^"\\]|\\.)*)"`;
const PATH = new RegExp(String.raw`(?:(?:\d+|AT_FDCWD)<([^>]*)>(?:\(deleted\))?, )?${STRING}`, "g");
const ENTRY = new RegExp(`d_name=${STRING}`, "g");
/** strace escapes `<` and `>` in the path of a descriptor. */
const RETURNED = /^(\w+)\((.*)\) += (-?\d+|\?)(?:<([^>]*)>(?:\(deleted\))?| (E\w+) \(([^()]*)\))?$/;
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", f: "\f", v: "\v" };

/** strace writes only ASCII, and other bytes as escapes. */
function unescaped(text: string): string {
  if (!text.includes("\\")) return text;
  const bytes = text.replace(
    /\\(?:([0-7]{1,3})|(.))/g,
    (_all, octal, letter) => octal ? String.fromCharCode(parseInt(octal, 8)) : ESCAPES[letter] ?? letter,
  );
  return new TextDecoder("utf-8", { ignoreBOM: true }).decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
}

/** The strings among a call's arguments. */
export function pathsOf({ text }: Call): PathArgument[] {
  return [...text.matchAll(PATH)].map(([, folder, path]) => ({
    path: unescaped(path),
    folder: folder === undefined ? undefined : unescaped(folder),
  }));
}

/** The real path of the descriptor that is a call's first argument. */
export function descriptorOf({ text }: Call): string | undefined {
  const path = /^\d+<([^>]*)>/.exec(text)?.[1];
  return path === undefined ? undefined : unescaped(path);
}

/** The names that a listing of a folder gave. */
export function entriesOf({ text }: Call): string[] {
  return [...text.matchAll(ENTRY)].map(([, name]) => unescaped(name)).filter((name) => name !== "." && name !== "..");
}

/** The text of a call's last argument but paths, where its flags are. */
export function flagsOf({ text }: Call): string {
  return text.slice(text.lastIndexOf('"') + 1);
}

/** The calls in the order in which they returned. A call that another process interrupted is written in two parts. */
export function* callsIn(lines: Iterable<string>): Generator<Call> {
  const begun = new Map<string, string>();
  for (const line of lines) {
    const [, pid, rest] = /^(\d+) +(.*)$/s.exec(line) ?? [];
    if (rest === undefined) continue;
    // A thread that starts a program takes over the number of its process.
    const moved = /^(.*) <pid changed to (\d+) \.\.\.>$/.exec(rest);
    const superseded = /^\+\+\+ superseded by execve in pid (\d+)/.exec(rest);
    if (moved) begun.set(moved[2], moved[1]);
    else if (superseded) begun.set(pid, begun.get(superseded[1]) ?? begun.get(pid) ?? "");
    else if (rest.startsWith(ENDED)) yield { pid, name: ENDED, text: "", value: "" };
    else if (rest.endsWith(UNFINISHED)) begun.set(pid, rest.slice(0, -UNFINISHED.length));
    else {
      const whole = rest.replace(/^<\.\.\. \w+ resumed>/, () => begun.get(pid) ?? "");
      const [, name, text, value, opened, error, reason] = RETURNED.exec(whole) ?? [];
      begun.delete(pid);
      if (name === undefined || value === "?") continue;
      yield { pid, name, text, value, opened: opened && unescaped(opened), error, reason };
    }
  }
}

/** A log may be too large for one string. */
export function* linesOf(path: string): Generator<string> {
  const file = Deno.openSync(path), buffer = new Uint8Array(1 << 18), decoder = new TextDecoder();
  let rest = "";
  try {
    for (let count; (count = file.readSync(buffer)) !== null;) {
      const lines = (rest + decoder.decode(buffer.subarray(0, count))).split("\n");
      rest = lines.pop()!;
      yield* lines;
    }
  } finally {
    file.close();
  }
}
