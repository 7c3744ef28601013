import { childOf } from "../fs/paths.ts";
import { isExecutable } from "../fs/stat.ts";
import { platform } from "../platform.ts";

export function searchPath(variable = "PATH"): string[] {
  const value = Deno.env.get(variable);
  return value ? value.split(platform.pathSeparator) : [];
}

/** Every path at which the system would look for a program, in order. `path` stands for PATH. */
export function programCandidates(program: string, path?: string): string[] {
  const names = platform.programNames(platform.slashed(program), Deno.env.get("PATHEXT"));
  if (names[0].includes("/")) return names;
  const folders = path?.split(platform.pathSeparator) ?? searchPath();
  return folders.flatMap((folder) => names.map((name) => childOf(platform.slashed(folder) || ".", name)));
}

export function which(program: string): string | undefined {
  return programCandidates(program).find(isExecutable);
}
