import type { Result } from "../support/mod.ts";

/** The tests that a run started, sorted. */
export const tested = ({ lines }: Pick<Result, "lines">): string[] =>
  lines.flatMap((line) => /^Testing (.*)/.exec(line)?.[1] ?? []).sort();

export const lastLine = ({ stdout }: Result): string => stdout.trimEnd().split("\n").at(-1)!;

export const mainReturning = (value: string | number): string => `int main(void) { return ${value}; }\n`;

/** A line for the shell that ends once a file is there. */
export const awaiting = (file: string): string => `until test -e ${file}; do sleep 0.02; done`;
