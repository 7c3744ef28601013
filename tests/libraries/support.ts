import { assert, type Project } from "../support/mod.ts";

/** A source for each function, which returns 1 more than the function that it calls, or 1 if that is "". */
export function calling(callees: Record<string, string>): Record<string, string> {
  const source = (name: string, callee: string): string =>
    callee
      ? `int ${callee}(void);\nint ${name}(void) { return ${callee}() + 1; }\n`
      : `int ${name}(void) { return 1; }\n`;
  return Object.fromEntries(Object.entries(callees).map(([name, callee]) => [`${name}.c`, source(name, callee)]));
}

/** The line of a verbose build whose output has this name. */
export function commandFor(stdout: string, name: string): string {
  const line = stdout.split("\n").find((each) => / -o (\S+)/.exec(each)?.[1].split("/").at(-1) === name);
  assert(line, `No command makes ${name} in:\n${stdout}`);
  return line;
}

/** The values of one kind of entry in a file's dynamic section, such as SONAME or RUNPATH. */
export async function dynamicEntries(p: Project, path: string, kind: string): Promise<string[]> {
  const text = await p.exec("readelf", "-d", path);
  return [...text.matchAll(new RegExp(`\\(${kind}\\).*\\[(.*)\\]`, "g"))].map(([, value]) => value);
}

export function linkText(p: Project, path: string): string {
  return Deno.readLinkSync(p.path(path));
}
