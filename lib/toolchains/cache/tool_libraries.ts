// Most of clang, as and ld lies in shared libraries, which an upgrade may change while the program stays as it was.
import { bytesAt } from "../../system/fs/io.ts";
import { childOf, parentOf } from "../../system/fs/paths.ts";
import { FileKind, kindOf } from "../../system/fs/stat.ts";
import { searchPath } from "../../system/process/which.ts";
import { realPathOf } from "../known_tools.ts";

const PT_LOAD = 1, PT_DYNAMIC = 2;
const DT_NEEDED = 1, DT_STRTAB = 5, DT_RPATH = 15, DT_RUNPATH = 29;
const SEGMENT_SIZE = 56, TAG_SIZE = 16;
/** It holds a file's headers. */
const PAGE = 4096;
/** These change often, and change no tool's result. */
const RUNTIME = /^(?:ld-|lib(?:c|m|dl|rt|pthread|gcc_s|stdc\+\+)\.)/;

/** The names in the dynamic section of a 64-bit little-endian ELF file, by their tags. */
function dynamicNames(path: string): [tag: number, name: string][] {
  const page = bytesAt(path, 0, PAGE), head = new DataView(page.buffer);
  if (String.fromCharCode(...page.subarray(0, 6)) !== "\x7fELF\x02\x01") return [];
  const word = (view: DataView, at: number): number => Number(view.getBigUint64(at, true));
  const segments = Array.from({ length: head.getUint16(56, true) }, (_, i) => word(head, 32) + i * SEGMENT_SIZE)
    .map((at) => ({
      type: head.getUint32(at, true),
      offset: word(head, at + 8),
      address: word(head, at + 16),
      size: word(head, at + 32),
    }));
  const dynamic = segments.find(({ type }) => type === PT_DYNAMIC);
  if (!dynamic) return [];
  const section = new DataView(bytesAt(path, dynamic.offset, dynamic.size).buffer);
  const tags = Array.from(
    { length: dynamic.size / TAG_SIZE },
    (_, i) => [0, 8].map((at) => word(section, i * TAG_SIZE + at)),
  );
  const table = tags.find(([tag]) => tag === DT_STRTAB)![1];
  const { offset, address } = segments.findLast(({ type, address }) => type === PT_LOAD && address <= table)!;
  const textAt = (at: number): string =>
    new TextDecoder().decode(bytesAt(path, offset + table - address + at, PAGE)).split("\0")[0];
  return tags.filter(([tag]) => [DT_NEEDED, DT_RPATH, DT_RUNPATH].includes(tag)).map(([tag, at]) => [tag, textAt(at)]);
}

/** The paths of the libraries that a program loads itself, as far as they are found. */
export function librariesOf(program: string): string[] {
  try {
    const names = dynamicNames(program), origin = parentOf(realPathOf(program));
    const runPath = (wanted: number): string[] =>
      names.flatMap(([tag, list]) =>
        tag === wanted ? list.replace(/\$(?:ORIGIN|\{ORIGIN\})/g, () => origin).split(":") : []
      );
    const system = [`/usr/lib/${Deno.build.arch}-linux-gnu`, "/usr/local/lib", "/usr/lib64", "/usr/lib"];
    const folders = [...runPath(DT_RPATH), ...searchPath("LD_LIBRARY_PATH"), ...runPath(DT_RUNPATH), ...system];
    return names.filter(([tag, name]) => tag === DT_NEEDED && !RUNTIME.test(name)).flatMap(([, name]) =>
      folders.map((folder) => childOf(folder, name)).find((path) => kindOf(path) === FileKind.File) ?? []
    );
  } catch {
    // It cannot be read, or is no such file as its start claims.
    return [];
  }
}
