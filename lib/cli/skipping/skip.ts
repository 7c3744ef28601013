// The bundle runs this before it loads the rest of rscons, so it imports little.
import { orNull } from "../../system/errors.ts";
import { removeQuietly } from "../../system/fs/io.ts";
import { readFolderEntries } from "../../system/fs/read_folder.ts";
import { FileKind, kindOf, statOfBytes } from "../../system/fs/stat.ts";
import { StatAhead } from "../../system/fs/stat_ahead.ts";
import { stderr, stdout } from "../../system/output.ts";
import {
  decode,
  digestOfEntries,
  digestOfValues,
  FOLLOWS_LINKS,
  HAS_STAMP,
  type IdleRun,
  idleRunName,
  KIND_BITS,
  WORDS_PER_FILE,
} from "./idle_run.ts";

function filesAreUnchanged({ paths, words, ownFiles }: IdleRun, ahead: StatAhead | undefined): boolean {
  const others = words.length / WORDS_PER_FILE - ownFiles;
  for (let start = 0, end, index = 0, at = 0; at < words.length; index++, at += WORDS_PER_FILE, start = end + 1) {
    end = paths.indexOf(0, start);
    const flags = words[at], kind = flags & KIND_BITS, followsLinks = (flags & FOLLOWS_LINKS) !== 0;
    if (followsLinks && index < others && ahead?.confirms(index, kind, words[at + 1], words[at + 2])) continue;
    const stat = statOfBytes(paths, start, end, followsLinks);
    if ((stat?.kind ?? FileKind.Absent) !== kind) return false;
    if (flags & HAS_STAMP && (stat!.stampHigh !== words[at + 1] || stat!.stampLow !== words[at + 2])) return false;
  }
  return true;
}

/** Some file systems do not stamp a folder when its entries change, so folders are listed again. */
function foldersAreUnchanged({ answers, folders }: IdleRun): boolean {
  return answers.every(([question, path, answer]) => orNull(() => Deno[question](path)) === answer) &&
    folders.every(([path, digest]) => orNull(() => digestOfEntries(readFolderEntries(path))) === digest);
}

async function isUnchanged(run: IdleRun): Promise<boolean> {
  if (digestOfValues(run.variables.map((name) => Deno.env.get(name))) !== run.values) return false;
  const start = Deno.cwd();
  Deno.chdir(run.root);
  try {
    const ahead = StatAhead.of(run.paths), hasSameFolders = foldersAreUnchanged(run);
    await ahead?.done;
    return hasSameFolders && filesAreUnchanged(run, ahead);
  } finally {
    Deno.chdir(start);
  }
}

/**
 * Ends the process if the last run of this command line did nothing, and all that it saw is unchanged. Otherwise it
 * gives the path at which this run may be kept, if any. `program` is a text that differs for any other rscons.
 */
export async function exitIfIdle(
  program: string,
  cacheFolder: string,
  words: readonly string[],
): Promise<string | undefined> {
  const name = Deno.env.get("RSCONS_SKIP_SCRIPT") === "off" ? null : orNull(() => idleRunName(program, words));
  if (name === null) return undefined;
  const path = `${cacheFolder}/${name}`;
  if (kindOf(path) === FileKind.Absent) return path;
  const run = orNull(() => decode(Deno.readFileSync(path)));
  if (run && await isUnchanged(run).catch(() => false)) {
    for (const [stream, text] of run.lines) (stream === "stdout" ? stdout : stderr).line(text);
    if (stdout.failure === undefined && stderr.failure === undefined) Deno.exit(0);
  }
  // The runs that follow need not find out again.
  removeQuietly(path);
  return path;
}
