import { messageOf, reasonOf, RsconsError } from "../../lib/system/errors.ts";

export interface CommandOptions {
  cwd?: string;
  env?: Record<string, string>;
}

/** Runs a program and gives what it printed. A failure is an error that holds its output. */
export async function capture([program, ...args]: string[], options: CommandOptions = {}): Promise<string> {
  let output: Deno.CommandOutput;
  try {
    output = await new Deno.Command(program, { ...options, args, env: { NO_COLOR: "1", ...options.env } }).output();
  } catch (error) {
    const reason = error instanceof Deno.errors.NotFound ? "it is not installed" : reasonOf(error);
    throw new RsconsError(`Cannot run ${program}: ${reason}.`);
  }
  const [stdout, stderr] = [output.stdout, output.stderr].map((bytes) => new TextDecoder().decode(bytes));
  if (!output.success) throw new RsconsError(`${program} ${args[0] ?? ""} failed:\n${(stdout + stderr).trimEnd()}`);
  return stdout;
}

/** Runs this Deno on the terminal, and tells whether it succeeded. */
export async function deno(args: string[], options: CommandOptions = {}): Promise<boolean> {
  return (await new Deno.Command(Deno.execPath(), { ...options, args }).spawn().status).success;
}

/** The body of a task. An expected failure is shown without a stack. */
export async function main(body: () => Promise<void>): Promise<void> {
  try {
    await body();
  } catch (error) {
    if (!(error instanceof RsconsError || (error instanceof Error && "code" in error))) throw error;
    console.error(messageOf(error));
    Deno.exitCode = error instanceof RsconsError ? error.status : 1;
  }
}
