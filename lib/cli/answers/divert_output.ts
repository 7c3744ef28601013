import { stderr, stdout } from "../../system/output.ts";

/** Runs `body` with all that it prints sent to standard error, for an option whose output another program reads. */
export async function withOutputDiverted<T>(body: () => Promise<T>): Promise<T> {
  const { log, info, debug } = console, { write } = stdout;
  console.log = console.info = console.debug = console.error;
  stdout.write = (data) => stderr.write(data);
  try {
    return await body();
  } finally {
    Object.assign(console, { log, info, debug });
    stdout.write = write;
  }
}
