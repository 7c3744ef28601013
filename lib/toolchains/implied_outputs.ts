// The files that a command writes because of its options. Which of them a tool really writes depends on its make and on
// the source, so a step that leaves one out has still succeeded.
import type { FileId, Files } from "../engine/files/files.ts";
import { type CommandTemplate, TARGET } from "../engine/graph/command.ts";
import type { Graph } from "../engine/graph/graph.ts";
import { NONE } from "../engine/graph/step.ts";
import type { StepFacts } from "../engine/graph/tools.ts";
import { childOf, nameOf, parentOf } from "../system/fs/paths.ts";
import { FileKind, kindOf } from "../system/fs/stat.ts";
import { depfileOfFlags, linkerWords, withResponseFiles } from "./gnu/arguments.ts";
import { sideFileStems } from "./gnu/side_files.ts";
import { unnamedInterfaceOf, writesUnnamedInterface } from "./modules/by_hand.ts";
import { msvcOutputs } from "./msvc/outputs.ts";
import { isCode } from "./suffixes.ts";

/** In these, `%o` is the stem of a compile's side files, `%s` its source's name less the suffix, and `%d` the target's folder. */
const SIDE_FILES: [option: RegExp, ...paths: string[]][] = [
  [/^-gsplit-dwarf(?:=split)?$/, "%o.dwo"],
  [/^(?:--?coverage|-ftest-coverage)$/, "%o.gcno"],
  [/^-fstack-usage$/, "%o.su"],
  [/^-fcallgraph-info/, "%o.ci"],
  [/^--?ftime-trace$/, "%o.json", `${TARGET}.time-trace`],
  [
    /^-fsave-optimization-record$/,
    "%o.opt.yaml",
    "%o.c.opt-record.json.gz",
    "%o.cc.opt-record.json.gz",
    "%o.cpp.opt-record.json.gz",
  ],
  [/^--?save-temps(?:=obj)?$/, "%o.i", "%o.ii", "%o.s"],
  [/^--?save-temps=obj$/, "%d/%s.i", "%d/%s.ii", "%d/%s.bc", "%d/%s.s"],
  [/^--?save-stats=obj$/, "%d/%s.stats"],
  [/^-fmodule-output$/, "%o.pcm"],
  [/^--?output-s$/, "%o.s"],
  [/^--?output-ll$/, "%o.ll"],
  [/^--?output-bc$/, "%o.bc"],
];
/** Options whose value is a file that they write: after a `=`, or as the next word. */
const COMPILER_WRITES =
  /^--?(?:(?:aux-info|serialize-diagnostics|MJ|[HX]f|HCf)(?:=(.+))?|(?:fopt-info[\w-]*|fprofile-note|fmodule-output|foptimization-record-file|fsave-mixins|fdump-c\+\+-spec|fdoc-file|mixin|Wa,(?:.*,)?-a[cdghlmns]*)=([^,]+).*)$/s;
const LINKER_WRITES =
  /^--?(?:Map|map|out-implib|output-def|dependency-file|why-extract|reproduce|print-symbol-counts)(?:=(.+))?$/s;
/** The words that bear on none of this, as most do. */
const IMPLIES_NOTHING = /^(?:[^@-]|-[DIOU]|-L[^=-]|-std=|-W\w[^,]|-(?:[cgo]|MD|MF|fPIC)$)/;

interface Implied {
  /** With the placeholders of `SIDE_FILES`. */
  patterns: string[];
  /** These may hold the target's marker. */
  paths: string[];
  /** Its words, if the source tells the name of a further output. */
  wordsForInterface?: readonly string[];
}

const ofTemplate = new WeakMap<CommandTemplate, Implied | undefined>();
/** For each implied output, the first step that has it, and whether a step for another target writes it too. */
const writers = new WeakMap<Files, Map<FileId, { step: StepFacts; isShared: boolean }>>();

function valuesOf(option: RegExp, words: readonly string[]): string[] {
  return words.flatMap((word, i) => {
    const match = option.exec(word);
    return match ? match[1] ?? match[2] ?? words[i + 1] ?? [] : [];
  });
}

function impliedBy(template: CommandTemplate, { compiles, links }: StepFacts["traits"]): Implied | undefined {
  const given = template.commands.flat(), ownDepfile = compiles ? depfileOfFlags(template) : undefined;
  if (ownDepfile === undefined && given.every((word) => IMPLIES_NOTHING.test(word))) return undefined;
  const own = compiles ? withResponseFiles(given) : [], forLinker = links ? linkerWords(given) : [];
  const patterns = SIDE_FILES.flatMap(([option, ...paths]) => own.some((word) => option.test(word)) ? paths : []);
  const paths = [...valuesOf(COMPILER_WRITES, own), ...valuesOf(LINKER_WRITES, forLinker), ownDepfile ?? []].flat();
  if (forLinker.includes("--time-trace")) paths.push(`${TARGET}.time-trace`);
  if (writesUnnamedInterface(own)) return { patterns, paths, wordsForInterface: own };
  return patterns.length + paths.length > 0 ? { patterns, paths } : undefined;
}

/** Whether a compile or a link with this command may write such files, whatever its target. */
export function mayImplyOutputs(template: CommandTemplate, traits: StepFacts["traits"]): boolean {
  if (!ofTemplate.has(template)) ofTemplate.set(template, impliedBy(template, traits));
  return ofTemplate.get(template) !== undefined || msvcOutputs(template, traits, "") !== undefined;
}

/** The files that a step's command writes because of its options, besides the step's target. */
export function impliedOutputs(
  step: StepFacts,
  template: CommandTemplate,
  files: Files,
  graph?: Graph,
): readonly FileId[] {
  const { traits, outputs, sources } = step;
  if ((!traits.compiles && !traits.links) || outputs.length === 0 || !mayImplyOutputs(template, traits)) return NONE;
  const target = files.names[outputs[0]], ofMsvc = msvcOutputs(template, traits, target);
  const implied: Implied = ofMsvc ? { patterns: [], paths: ofMsvc } : ofTemplate.get(template)!;
  const names = sources.map((file) => files.names[file]), stems = sideFileStems(target, names, traits.links);
  const sideFiles = stems.flatMap((stem) => {
    const values: Record<string, string> = {
      o: stem,
      s: nameOf(names[0] ?? "").replace(/\.[^.]*$/, ""),
      d: parentOf(target),
    };
    return implied.patterns.map((pattern) => pattern.replace(/%([osd])/g, (_, letter) => values[letter]));
  });
  const named = implied.paths.filter((path) => !/^(?:-|stdout|stderr|\/dev\/.*)$/.test(path))
    .map((path) => traits.links && !ofMsvc ? mapFileAt(path, target) : path);
  const { wordsForInterface: words } = implied;
  if (words) named.push(...names.filter(isCode).flatMap((source) => unnamedInterfaceOf(source, words) ?? []));
  if (!writers.has(files)) writers.set(files, new Map());
  const known = writers.get(files)!;
  return [...new Set([...sideFiles, ...named])].map((path) => path.replaceAll(TARGET, () => target))
    .filter((path) => !path.includes("\0")).map((path) => files.path(path)).filter((file) => {
      const first = known.get(file), holder = graph?.producerOf(file) ?? first?.step;
      if (sources.includes(file) || file === outputs[0]) return false;
      // A flag such as `-Map=out.map` that all of an environment's links get is no mistake to refuse.
      const isAnothers = holder !== undefined && holder.outputs[0] !== outputs[0] && holder.outputs.includes(file);
      if (!isAnothers) known.set(file, { step, isShared: first?.isShared ?? false });
      else if (first) first.isShared = true;
      return !isAnothers;
    });
}

/** GNU ld puts the target's path for a `%`, and names the map after the target if it is given a folder. */
function mapFileAt(path: string, target: string): string {
  if (path.includes("%")) return path.replace("%", () => target) + (path.endsWith("%") ? ".map" : "");
  return !path.includes("\0") && kindOf(path) === FileKind.Folder ? childOf(path, `${nameOf(target)}.map`) : path;
}

/** Whether an implied output's state is no reason to run its step: it was never written, or other steps write it too. */
export function excusesOutput(files: Files, file: FileId, wasWritten: boolean): boolean {
  const writer = writers.get(files)?.get(file);
  return writer !== undefined && (!wasWritten || (writer.isShared && !files.isAbsent(file)));
}
