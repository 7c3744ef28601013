import { RsconsError } from "../../system/errors.ts";
import { FileKind, kindOf } from "../../system/fs/stat.ts";

const CONTINUATION = /\\\r?\n/g;
/** A colon that ends the targets. Other colons, as in a drive letter, belong to a name. */
const TARGETS_END = /:(?=[ \t]|\| |$)/;
const NO_RULE = /^\s*(#|$|\.PHONY\s*:|\w+\s*[+:?]?=(?!.*:(\s|$)))/;

/** Splits a list of names that holds make's escapes. Backslashes are plain text but before a blank or `#`. */
function addEscapedNames(list: string, names: Set<string>): void {
  let name = "";
  for (const [token, backslashes, after] of list.matchAll(/[^\\ \t$#]+|(\\+)([ \t#]?)|\$\$|[^]/g)) {
    const blank = backslashes ? after === " " || after === "\t" : token === " " || token === "\t";
    if (token === "#" && name === "") return;
    if (!backslashes) name += blank ? "" : token === "$$" ? "$" : token;
    else if (!blank) name += after ? token.slice(1) : token;
    else name += backslashes.slice(0, backslashes.length >> 1) + (backslashes.length % 2 ? after : "");
    if (blank && !(backslashes?.length % 2)) {
      names.add(name);
      name = "";
    }
  }
  names.add(name);
}

/** The text after the colon of each rule, with `joint` where a line was continued. */
function prerequisiteLists(text: string, joint: string): string[] {
  return text.replace(CONTINUATION, joint).split(/\r?\n/).filter((line) => !NO_RULE.test(line)).map((line) => {
    let colon = line.search(TARGETS_END);
    if (colon < 0) colon = line.search(/(?<!(^|\s)[A-Za-z]):|:(?![\\/])/);
    if (colon < 0) throw new RsconsError(`A line of the depfile is no make rule: ${line.slice(0, 200)}`);
    // What follows `|` only orders the build.
    return line.slice(colon + 1).replace(/(^| )\|( .*|$)/s, "");
  });
}

function parseMakeRules(text: string): string[] {
  const names = new Set<string>();
  for (const list of prerequisiteLists(text, " ")) {
    if (/[\\$#\t]/.test(list)) addEscapedNames(list, names);
    else for (const name of list.split(" ")) names.add(name);
  }
  names.delete("");
  return [...names];
}

/** gdc escapes nothing, so only the disk can tell a space in a name from one between names. */
function parseUnescapedRules(text: string, isFile: (path: string) => boolean): string[] | undefined {
  const names = new Set<string>();
  for (const line of prerequisiteLists(text, " \0").flatMap((list) => list.split("\0"))) {
    const pieces = line.trim().split(" ");
    for (let start = 0, end; start < pieces.length && pieces[start] !== ""; start = end) {
      end = Math.min(pieces.length, start + 64);
      while (end > start && !isFile(pieces.slice(start, end).join(" "))) end--;
      if (end === start) return undefined;
      names.add(pieces.slice(start, end).join(" "));
    }
  }
  return [...names];
}

/** ldc2 writes `importer (path) : kind : imported (path)`, with a backslash before each of `\()` in a path. */
const D_IMPORT = /^\S+ \(((?:\\.|[^\\()])*)\) : .* \(((?:\\.|[^\\()])*)\)[^()]*$/;

function parseImports(text: string): string[] {
  const names = new Set<string>();
  for (const line of text.split(/\r?\n/).filter(Boolean)) {
    const paths = D_IMPORT.exec(line)?.slice(1);
    if (!paths) throw new RsconsError(`A line of the depfile is no D import: ${line.slice(0, 200)}`);
    for (const path of paths) names.add(path.replace(/\\(.)/g, "$1"));
  }
  names.delete("");
  return [...names];
}

/**
 * The files that a compiler says it read, in order and without duplicates: from make rules, as gcc, clang and gdc
 * write them, or from the list of `ldc2 -deps=`. Text that is neither is an error. `isFile` settles what is ambiguous.
 */
export function parseDepfile(
  text: string,
  isFile = (path: string): boolean => kindOf(path) === FileKind.File,
): string[] {
  if (/^[^\s:]+ \(.*\) : [a-z]/.test(text)) return parseImports(text);
  let names = parseMakeRules(text);
  // Only gcc 10 escapes a colon.
  if (text.includes("\\:")) {
    names = [...new Set(names.map((name) => isFile(name) ? name : name.replaceAll("\\:", ":")))];
  }
  if (!/\.di?(\s|$)/.test(text) || names.every((name) => isFile(name))) return names;
  return parseUnescapedRules(text, isFile) ?? names;
}
