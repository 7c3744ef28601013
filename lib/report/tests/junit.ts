import { makeFolders } from "../../system/fs/io.ts";
import { parentOf } from "../../system/fs/paths.ts";
import { writePieces } from "../../system/fs/write_pieces.ts";
import { outputInLog } from "./log.ts";
import { countOf, type TestResult } from "./results.ts";

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;" };
/** The pictures of the control characters, such as ␛, begin here. */
const CONTROL_PICTURES = 0x2400;

/** XML has no way at all to write most control characters, half a surrogate pair, U+FFFE or U+FFFF. */
function escaped(text: string): string {
  return text.replace(
    /[&<>"]|[^\t\n -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu,
    (char) => ENTITIES[char] ?? (char < " " ? String.fromCharCode(CONTROL_PICTURES + char.charCodeAt(0)) : "\ufffd"),
  );
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values).map(([name, value]) => ` ${name}="${escaped(String(value))}"`).join("");
}

const seconds = (milliseconds: number): string => (milliseconds / 1000).toFixed(3);

function totals(results: readonly TestResult[]): Record<string, string | number> {
  return {
    tests: results.length,
    failures: countOf(results, "failed"),
    errors: countOf(results, "not run"),
    skipped: countOf(results, "skipped"),
    time: seconds(results.reduce((sum, { milliseconds }) => sum + milliseconds, 0)),
  };
}

function* systemOut(log: string): Generator<string> {
  const decoder = new TextDecoder();
  let opening = "      <system-out>";
  for (const chunk of outputInLog(log)) {
    yield opening + escaped(decoder.decode(chunk, { stream: true }));
    opening = "";
  }
  if (!opening) yield `${decoder.decode()}</system-out>\n`;
}

function* testCase({ test, status, failure, milliseconds, log }: TestResult, suite: string): Generator<string> {
  yield `    <testcase${attributes({ name: test.name, classname: suite, time: seconds(milliseconds) })}>\n`;
  if (status === "failed") yield `      <failure${attributes({ message: failure })}/>\n`;
  if (status === "skipped") yield "      <skipped/>\n";
  if (status === "not run") yield '      <error message="it was not run, since the build stopped first"/>\n';
  if (log !== undefined) yield* systemOut(log);
  yield "    </testcase>\n";
}

/** In pieces, since a test may have printed more than one string can hold. */
function* document(results: readonly TestResult[]): Generator<string> {
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${attributes(totals(results))}>\n`;
  for (const [name, members] of Map.groupBy(results, ({ test }) => test.suite ?? "tests")) {
    yield `  <testsuite${attributes({ name, ...totals(members) })}>\n`;
    for (const result of members) yield* testCase(result, name);
    yield "  </testsuite>\n";
  }
  yield "</testsuites>\n";
}

/** Writes the results as JUnit XML, with one suite for each environment. */
export function writeJunit(path: string, results: readonly TestResult[]): void {
  makeFolders(parentOf(path));
  writePieces(path, document(results));
}
