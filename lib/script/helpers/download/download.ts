import { Interrupted, reasonOf, RsconsError } from "../../../system/errors.ts";
import { isName, wrongArgument } from "../../../system/expect.ts";
import { draftIn, makeFolders, removeQuietly, writing } from "../../../system/fs/io.ts";
import { parentOf } from "../../../system/fs/paths.ts";
import { FileKind, kindOf, statOf } from "../../../system/fs/stat.ts";
import { platform } from "../../../system/platform.ts";
import { stopSignals } from "../../../system/process/signals.ts";
import { startWorker } from "../../../system/process/worker.ts";
import { systemCertificates, withSystemStore } from "./certificates.ts";
import { type DownloadOrder, serveDownload } from "./worker.ts";

/** Options of `download`. */
export interface DownloadOptions {
  /** The file's SHA-256 checksum, in hexadecimal. A file that has it already is not fetched again. */
  sha256sum?: string;
  /** The most redirects to follow; 5 by default. */
  redirectLimit?: number;
}

const STARTED = 0, DONE = 1, SIGNAL = 2, FAILURE_LENGTH = 3;
const SILENCE_LIMIT_MS = 120_000;

function checkArguments(url: string, file: string, options: DownloadOptions): void {
  const expect = (ok: boolean, expected: string, value: unknown): void => {
    if (!ok) throw wrongArgument("download", expected, value);
  };
  expect(typeof url === "string" && /^https?:/i.test(url) && URL.canParse(url), "an http or https URL", url);
  expect(isName(file) && !file.endsWith("/") && kindOf(file) !== FileKind.Folder, "the path of a file to write", file);
  const { sha256sum, redirectLimit = 0, ...others } = Object(options);
  const known = typeof options === "object" && options !== null && Object.keys(others).length === 0;
  expect(known, "the options sha256sum and redirectLimit", options);
  expect(sha256sum === undefined || /^[\da-f]{64}$/i.test(sha256sum), "64 hexadecimal digits as sha256sum", sha256sum);
  expect(Number.isInteger(redirectLimit) && redirectLimit >= 0, "a whole number as redirectLimit", redirectLimit);
}

/** fetch is asynchronous, so a worker does it while this thread sleeps. Returns why it failed, or nothing. */
function runWorker(order: DownloadOrder): string {
  const program = `import { createHash } from "node:crypto"; (${serveDownload})(createHash);`;
  const worker = startWorker(program);
  const { state, failure } = order;
  try {
    worker.postMessage(order);
    if (Atomics.wait(state, STARTED, 0, SILENCE_LIMIT_MS) === "timed-out") return "its worker did not start";
    Atomics.wait(state, DONE, 0);
  } finally {
    worker.terminate();
  }
  if (state[SIGNAL]) throw new Interrupted(state[SIGNAL]);
  return new TextDecoder().decode(failure.slice(0, state[FAILURE_LENGTH]));
}

/** Fetches a URL into a file, making its folder if need be. No failure damages a file that is there already. */
export function downloadFile(url: string, file: string, options: DownloadOptions = {}): void {
  checkArguments(url, file, options);
  const folder = parentOf(platform.slashed(file));
  const made = makeFolders(folder);
  const draft = draftIn(folder);
  try {
    const order: DownloadOrder = {
      url,
      file,
      draft,
      sha256sum: options.sha256sum?.toLowerCase(),
      redirectLimit: options.redirectLimit ?? 5,
      silenceLimitMs: SILENCE_LIMIT_MS,
      certificates: systemCertificates(),
      signals: stopSignals(),
      state: new Int32Array(new SharedArrayBuffer(16)),
      failure: new Uint8Array(new SharedArrayBuffer(4096)),
    };
    const failure = withSystemStore(() => runWorker(order));
    if (failure) throw new RsconsError(`Cannot download ${url} to ${file}: ${reasonOf(failure)}.`);
    if (kindOf(draft) !== FileKind.File) return;
    writing(file, () => {
      const old = statOf(file);
      if (old?.kind === FileKind.File && !platform.windows) Deno.chmodSync(draft, old.mode);
      Deno.renameSync(draft, file);
    });
  } finally {
    // The folders go only if they are still empty.
    for (const path of [draft, ...made.reverse()]) removeQuietly(path);
  }
}
