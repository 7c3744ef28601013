// What a source or a header asks for, as far as its text tells without preprocessing it.
import { startOf } from "../scripts.ts";
import { isCode } from "../suffixes.ts";

const REQUEST =
  /(?:(?:#|%:)[ \t]*(?:\/\*.*?\*\/[ \t]*)*(?:include(?:_next)?|import|embed)\b|(__has_(?:include(?:_next)?|embed))[ \t]*\()[ \t]*(?:\/\*.*?\*\/[ \t]*)*(?:"([^"\n]+)"|<([^>\n]+)>|([A-Za-z_]))/g;
/** The quotes are escaped in inline assembly. */
const ASSEMBLER_REQUEST = /\.inc(?:bin|lude)[ \t]+\\?"([^"\\\n]+)/gi;
/** Whatever follows it, but not a member named `include`. */
const ASSEMBLER_DIRECTIVE = /\.incbin\b|(?:^|[^\w)\]]|\\[nt])\.include[ \t]*(?:["\\]|[ \t]\w)/im;

export function hasAssemblerDirective(text: string): boolean {
  return ASSEMBLER_DIRECTIVE.test(text);
}

/** Empty for a file that is gone, which is a change by itself, and for a program or other binary file. */
export function sourceText(path: string): string {
  if (!isCode(path) && startOf(path, 64).includes("\0")) return "";
  try {
    return Deno.readTextFileSync(path).replace(/\\\r?\n/g, "");
  } catch {
    return "";
  }
}

export interface Requests {
  included: { name: string; quoted: boolean }[];
  /** By `__has_include`. */
  tested: string[];
  /** By the assembler, where the text itself has the name; undefined if it has no such directive. */
  assembled?: string[];
  includesMacro: boolean;
  testsMacro: boolean;
}

export function scanRequests(path: string): Requests {
  const requests: Requests = { included: [], tested: [], includesMacro: false, testsMacro: false };
  const text = sourceText(path);
  for (const [, test, quoted, angled, macro] of text.matchAll(REQUEST)) {
    if (macro) requests[test ? "testsMacro" : "includesMacro"] = true;
    else if (test) requests.tested.push(quoted ?? angled);
    else requests.included.push({ name: quoted ?? angled, quoted: quoted !== undefined });
  }
  if (hasAssemblerDirective(text)) requests.assembled = [...text.matchAll(ASSEMBLER_REQUEST)].map(([, name]) => name);
  return requests;
}
