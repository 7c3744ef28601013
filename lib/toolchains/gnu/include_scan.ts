// What a source or a header asks for, as far as its text tells without preprocessing it.

const REQUEST =
  /(?:(?:#|%:)[ \t]*(?:\/\*.*?\*\/[ \t]*)*(?:include(?:_next)?|import|embed)\b|(__has_(?:include(?:_next)?|embed))[ \t]*\()[ \t]*(?:\/\*.*?\*\/[ \t]*)*(?:"([^"\n]+)"|<([^>\n]+)>|([A-Za-z_]))/g;
/** The quotes are escaped in inline assembly. */
const ASSEMBLER_REQUEST = /\.inc(?:bin|lude)[ \t]+\\?"([^"\\\n]+)/g;

export interface Requests {
  included: { name: string; quoted: boolean }[];
  /** By `__has_include`. */
  tested: string[];
  /** By the assembler, of which no depfile tells. */
  assembled: string[];
  includesMacro: boolean;
  testsMacro: boolean;
}

export function scanRequests(path: string): Requests {
  const requests: Requests = { included: [], tested: [], assembled: [], includesMacro: false, testsMacro: false };
  let text = "";
  try {
    text = Deno.readTextFileSync(path).replace(/\\\r?\n/g, "");
  } catch { /* A file that is gone is a change by itself. */ }
  for (const [, test, quoted, angled, macro] of text.matchAll(REQUEST)) {
    if (macro) requests[test ? "testsMacro" : "includesMacro"] = true;
    else if (test) requests.tested.push(quoted ?? angled);
    else requests.included.push({ name: quoted ?? angled, quoted: quoted !== undefined });
  }
  if (text.includes(".inc")) { for (const [, name] of text.matchAll(ASSEMBLER_REQUEST)) requests.assembled.push(name); }
  return requests;
}
