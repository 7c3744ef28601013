// The build directory's name is part of every command and record. So that another way to write it rebuilds nothing, a
// project goes on using the name that it first built with.
import { writeAtomically } from "../../system/fs/io.ts";
import { absolutePath, childOf, projectPath } from "../../system/fs/paths.ts";
import { FileKind, kindOf } from "../../system/fs/stat.ts";
import { platform } from "../../system/platform.ts";
import { relative } from "../../system/std/path.ts";
import { STATE_FOLDER } from "../files/files.ts";

const FILE = `${STATE_FOLDER}/build-dir-names`;

function realPathOf(path: string): string | undefined {
  try {
    return platform.slashed(Deno.realPathSync(path));
  } catch {
    return undefined;
  }
}

/** The name in use by each project, keyed by the way from the build directory to that project. */
function readNames(buildDir: string): Record<string, unknown> {
  const path = childOf(buildDir, FILE);
  try {
    return kindOf(path) === FileKind.File ? { ...JSON.parse(Deno.readTextFileSync(path)) } : {};
  } catch {
    // It only spares work.
    return {};
  }
}

/** A folder directly in the project has no shorter name, so this one needs no record. */
function isPlain(name: string, root: string): boolean {
  return !name.includes("/") && name !== ".." && kindOf(childOf(root, name), false) !== FileKind.Link;
}

/** The name to use for the build directory that the user has called `given`. */
export function settledBuildDirName(given: string, root: string): string {
  const absolute = absolutePath(given, root), names = readNames(absolute);
  if (Object.keys(names).length === 0 && isPlain(given, root)) return given;
  const real = realPathOf(absolute);
  if (real === undefined) return given;
  const first = names[relative(real, root)], direct = projectPath(real, root);
  if (typeof first === "string") return realPathOf(absolutePath(first, root)) === real ? first : given;
  return isPlain(direct, root) && kindOf(childOf(real, `${STATE_FOLDER}/steps`)) === FileKind.File ? direct : given;
}

export function rememberBuildDirName(name: string, root: string): void {
  if (isPlain(name, root)) return;
  const absolute = absolutePath(name, root), real = realPathOf(absolute), names = readNames(absolute);
  if (real === undefined || names[relative(real, root)] === name) return;
  try {
    writeAtomically(childOf(absolute, FILE), JSON.stringify({ ...names, [relative(real, root)]: name }));
  } catch { /* It only spares work. */ }
}
