import { assertMatch, type Project, type Result } from "../support/mod.ts";

export const MAIN = '#include <stdio.h>\nint main(void) { puts("hello"); return 0; }\n';

/** Standard output, line by line. */
export const printed = ({ stdout }: Result): string[] => stdout.split("\n").filter(Boolean);

/** Asserts that each one-line script fails at its own line, with such a message. */
export async function assertRefused(p: Project, cases: [script: string, message: RegExp][]): Promise<void> {
  for (const [script, message] of cases) {
    p.script(`\n${script}`);
    const { stderr } = await p.fails();
    assertMatch(stderr, message, `${script}\n${stderr}`);
    assertMatch(stderr, /Rsconscript\.ts:2: /, `${script}\n${stderr}`);
  }
}
