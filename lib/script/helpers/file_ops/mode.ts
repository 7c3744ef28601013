import { platform } from "../../../system/platform.ts";

/** Gives a file's new mode from its old one. */
export type ModeChange = (mode: number, isFolder: boolean) => number;

const WHO: Record<string, number> = { u: 0o4700, g: 0o2070, o: 0o1007, a: 0o7777 };
const RIGHTS: Record<string, number> = { r: 0o444, w: 0o222, x: 0o111, s: 0o6000, t: 0o1000 };
const SHIFT: Record<string, number> = { u: 6, g: 3, o: 0 };
const CLAUSE = /^[ugoa]*([-+=]([ugo]|[rwxXst]*))+$/;

function applyClause(clause: string, mode: number, isFolder: boolean): number {
  const who = [.../^[ugoa]*/.exec(clause)![0]].reduce((bits, letter) => bits | WHO[letter], 0);
  const affected = who || 0o7777 & ~(platform.windows ? 0 : Deno.umask());
  for (const [, operator, letters] of clause.matchAll(/([-+=])([^-+=]*)/g)) {
    let bits = 0;
    for (const letter of letters) {
      if (letter in SHIFT) bits |= (mode >> SHIFT[letter] & 7) * 0o111;
      else if (letter !== "X") bits |= RIGHTS[letter];
      else if (isFolder || mode & 0o111) bits |= 0o111;
    }
    bits &= affected;
    mode = operator === "-" ? mode & ~bits : operator === "+" ? mode | bits : mode & ~(who || 0o7777) | bits;
  }
  return mode;
}

/** Reads a mode as chmod takes it: `0o755`, `"755"` or `"u+x,go-w"`. Undefined if it is none of these. */
export function parseMode(given: unknown): ModeChange | undefined {
  const mode = typeof given === "string" && /^[0-7]+$/.test(given) ? parseInt(given, 8) : given;
  if (typeof mode === "number") return Number.isInteger(mode) && mode >= 0 && mode <= 0o7777 ? () => mode : undefined;
  const clauses = typeof mode === "string" ? mode.split(",") : [""];
  if (!clauses.every((clause) => CLAUSE.test(clause))) return undefined;
  return (old, isFolder) => clauses.reduce((current, clause) => applyClause(clause, current, isFolder), old);
}
