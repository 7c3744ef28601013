import type { Engine } from "../../engine/engine.ts";
import type { FileId } from "../../engine/files/files.ts";
import { RsconsError } from "../../system/errors.ts";
import { listFolder } from "../../system/fs/io.ts";
import { childOf, isBelow, nameOf } from "../../system/fs/paths.ts";
import { FileKind, kindOf } from "../../system/fs/stat.ts";
import { isHeader, suffixOf } from "../../toolchains/suffixes.ts";

/** Suffixes that mark a file of a header folder as a header, besides those that `isHeader` knows. */
const ALSO_HEADERS = ["H", "h++", "tpp", "txx", "ixx", "cuh", "di"];

const isInstalledHeader = (path: string): boolean => isHeader(path) || ALSO_HEADERS.includes(suffixOf(path));

/** Folders in `skipped` are not entered. */
function listHeaders(folder: string, skipped: readonly string[], above: readonly string[] = []): string[] {
  const real = Deno.realPathSync(folder);
  if (above.includes(real)) return [];
  return listFolder(folder).flatMap(({ name }) => {
    const path = childOf(folder, name), kind = kindOf(path);
    if (name[0] === "." || skipped.includes(path)) return [];
    if (kind === FileKind.Folder) return listHeaders(path, skipped, [...above, real]);
    return kind === FileKind.File && isInstalledHeader(path) ? [path] : [];
  });
}

/** The headers below a folder: those that steps make, and outside the build directory those that are there. */
function headersBelow(engine: Engine, folder: string, destinations: readonly string[]): string[] {
  const { files, graph } = engine, isBuilt = folder === engine.buildDir || engine.isInBuildDir(folder);
  const made = graph.steps.flatMap(({ traits, outputs }) => traits.installs || traits.folder ? [] : outputs)
    .map((file) => files.names[file])
    .filter((path) => isBelow(path, folder) && isInstalledHeader(path) && (isBuilt || !engine.isInBuildDir(path)));
  return [
    ...new Set([
      ...made,
      ...isBuilt || kindOf(folder) !== FileKind.Folder ? [] : listHeaders(folder, [engine.buildDir, ...destinations]),
    ]),
  ];
}

/** A link would lead nowhere once it is installed. */
function content({ files, graph }: Engine, path: string): FileId {
  const file = files.path(path);
  return (graph.makerOf(file) ? undefined : graph.aliases.behindLink(file)) ?? file;
}

export interface PackageHeaders {
  /** Each file with its path below `includedir`. A folder that a step fills is installed whole, at ".". */
  readonly files: [source: FileId, path: string][];
  readonly folders: string[];
}

/** What an earlier install put into `destinations` is not among them, though a given folder may hold those. */
export function findHeaders(engine: Engine, given: readonly FileId[], destinations: readonly string[]): PackageHeaders {
  const found: PackageHeaders = { files: [], folders: [] };
  for (const file of given) {
    const path = engine.files.label(file), maker = engine.graph.makerOf(file);
    const isFilled = maker && (maker.traits.folder ? maker.template ?? maker.function : undefined);
    if (isFilled) {
      found.files.push([file, "."]);
    } else if (maker ? !maker.traits.folder : kindOf(path) === FileKind.File) {
      found.files.push([content(engine, path), nameOf(path)]);
      continue;
    } else {
      const headers = headersBelow(engine, path, destinations), start = childOf(path, "").length;
      if (headers.length === 0) {
        const fault = kindOf(path) === FileKind.Absent ? "does not exist, and no step makes it" : "holds no header";
        throw new RsconsError(`InstallPackage: ${path} ${fault}. Give headers, or folders that hold them.`);
      }
      for (const header of headers) found.files.push([content(engine, header), header.slice(start)]);
    }
    found.folders.push(path);
  }
  return found;
}
