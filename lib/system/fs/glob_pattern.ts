import { RsconsError } from "../errors.ts";

const ALTERNATIVES_LIMIT = 100_000;

/** The positions of the `{`, the commas and the `}` of the first group to close that has a comma. */
function findGroup(pattern: string): number[] | undefined {
  const open: number[][] = [];
  for (let i = 0; i < pattern.length; i++) {
    const char = pattern[i];
    if (char === "\\") i++;
    else if (char === "{") open.push([i]);
    else if (char === ",") open.at(-1)?.push(i);
    else if (char === "}") {
      const marks = open.pop();
      if (marks && marks.length > 1) return [...marks, i];
    }
  }
}

/** The patterns that `{a,b}` groups stand for. Braces with no comma are plain text. */
export function expandBraces(pattern: string): string[] {
  const expanded: string[] = [];
  const pending = new Set([pattern]);
  for (const text of pending) {
    const marks = findGroup(text);
    if (!marks) {
      expanded.push(text);
      continue;
    }
    const before = text.slice(0, marks[0]), after = text.slice(marks.at(-1)! + 1);
    for (let i = 1; i < marks.length; i++) pending.add(before + text.slice(marks[i - 1] + 1, marks[i]) + after);
    if (pending.size > 2 * ALTERNATIVES_LIMIT) {
      throw new RsconsError(`glob: the braces in '${pattern}' give too many patterns.`);
    }
  }
  return expanded;
}

const escaped = (char: string): string => `\\u{${char.codePointAt(0)!.toString(16)}}`;

function characterClass(negated: boolean, members: string): string {
  let source = negated ? "[^" : "[";
  for (const [, low, high = low] of members.matchAll(/\\?(.)(?:-\\?(.))?/gsu)) {
    if (low.codePointAt(0)! <= high.codePointAt(0)!) source += `${escaped(low)}-${escaped(high)}`;
  }
  return `${source}]`;
}

const TOKEN = /(\*+)|(\?)|\[([!^]|(?![!^]))((?:\\.|[^\\])(?:\\.|[^\]\\])*)\]|\\?(.)/gsu;

export interface Matcher {
  test(name: string): boolean;
}

const isLiteral = (text: string): boolean => !["*", "?", "[", "\\"].some((char) => text.includes(char));

/** One name of a pattern: the name itself if it has no wildcard, else what matches the names that it stands for. */
export function compileName(pattern: string): string | Matcher {
  if (isLiteral(pattern)) return pattern;
  // The commonest pattern is spared the time that a regular expression takes to compile.
  const ending = pattern.slice(1);
  if (pattern[0] === "*" && isLiteral(ending)) return { test: (name) => name[0] !== "." && name.endsWith(ending) };
  const betweenStars = [""];
  let literal = "", wild = false;
  for (const [, star, any, negation, members, char] of pattern.matchAll(TOKEN)) {
    if (char === undefined) wild = true;
    else literal += char;
    if (star) betweenStars.push("");
    else {betweenStars[betweenStars.length - 1] += any
        ? "."
        : char
        ? escaped(char)
        : characterClass(!!negation, members);}
  }
  if (!wild) return literal;
  // Taking the first fit between two stars, and never another, keeps `*a*a*a*a*b` from taking for ever.
  const last = betweenStars.length - 1;
  const source = betweenStars.map((part, i) => i === 0 ? part : i === last ? `.*${part}` : `(?=(.*?${part}))\\${i}`);
  return new RegExp(`^${/^\\?\./.test(pattern) ? "" : "(?!\\.)"}${source.join("")}$`, "su");
}
