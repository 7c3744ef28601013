// The files that a command writes because of its options. Which of them a tool really writes depends on its make and on
// the source, so a step that leaves one out has still succeeded.
import type { FileId, Files } from "../engine/files/files.ts";
import { type CommandTemplate, TARGET } from "../engine/graph/command.ts";
import type { Graph } from "../engine/graph/graph.ts";
import { NONE } from "../engine/graph/step.ts";
import type { StepFacts } from "../engine/graph/tools.ts";
import { childOf, nameOf } from "../system/fs/paths.ts";
import { FileKind, kindOf } from "../system/fs/stat.ts";
import { linkerWords, withResponseFiles } from "./gnu/arguments.ts";
import { sideFileStems } from "./gnu/side_files.ts";

const SIDE_FILES: [option: RegExp, suffix: string][] = [
  [/^-gsplit-dwarf(?:=split)?$/, ".dwo"],
  [/^(?:--?coverage|-ftest-coverage)$/, ".gcno"],
  [/^-fstack-usage$/, ".su"],
  [/^-fcallgraph-info/, ".ci"],
  [/^-ftime-trace$/, ".json"],
  [/^-fsave-optimization-record$/, ".opt.yaml"],
  [/^-fsave-optimization-record$/, ".opt-record.json.gz"],
  ...[".i", ".ii", ".s"].map((suffix): [RegExp, string] => [/^--?save-temps(?:=obj)?$/, suffix]),
];
const LINKER_WRITES = /^--?(?:Map|map|out-implib|output-def|dependency-file|why-extract)(?:=(.+))?$/s;
/** The words that may bear on this; most commands have none. */
const MAY_IMPLY =
  /^(?:@|-gs|--?cov|-f(?:test|stack-u|callg|time-t|save)|--?save)|-(?:Map|map|out-|output-|depen|why)|^-Wa,.*=/;

interface Implied {
  suffixes: string[];
  /** These may hold the target's marker. */
  paths: string[];
}

const ofTemplate = new WeakMap<CommandTemplate, Implied | undefined>();
/** For each implied output, the first step that has it, and whether a step for another target writes it too. */
const writers = new WeakMap<Files, Map<FileId, { step: StepFacts; isShared: boolean }>>();

function impliedBy(template: CommandTemplate, { compiles, links }: StepFacts["traits"]): Implied | undefined {
  const given = template.commands.flat();
  if (!given.some((word) => word[1] !== "I" && word[1] !== "D" && MAY_IMPLY.test(word))) return undefined;
  const own = withResponseFiles(given), forLinker = links ? linkerWords(given) : [];
  const suffixes = SIDE_FILES.filter(([option]) => compiles && own.some((word) => option.test(word)));
  const listings = own.flatMap((word) => /^-Wa,(?:.*,)?-a[cdghlmns]*=([^,]+)/.exec(word)?.[1] ?? []);
  const linked = forLinker.flatMap((word, i) => {
    const match = LINKER_WRITES.exec(word);
    return match ? match[1] ?? forLinker[i + 1] ?? [] : [];
  });
  return { suffixes: suffixes.map(([, suffix]) => suffix), paths: [...compiles ? listings : [], ...linked] };
}

/** The files that a step's command writes because of its options, besides the step's target. */
export function impliedOutputs(
  step: StepFacts,
  template: CommandTemplate,
  files: Files,
  graph?: Graph,
): readonly FileId[] {
  const { traits, outputs, sources } = step;
  if ((!traits.compiles && !traits.links) || outputs.length === 0) return NONE;
  if (!ofTemplate.has(template)) ofTemplate.set(template, impliedBy(template, traits));
  const implied = ofTemplate.get(template), target = files.names[outputs[0]];
  if (!implied) return NONE;
  const stems = sideFileStems(target, sources.map((file) => files.names[file]), traits.links);
  const named = implied.paths.map((path) => path.replaceAll(TARGET, () => target))
    .filter((path) => path !== "-" && !path.includes("\0") && !path.startsWith("/dev/"))
    .map((path) => traits.links ? mapFileAt(path, target) : path);
  if (!writers.has(files)) writers.set(files, new Map());
  const known = writers.get(files)!;
  return [...stems.flatMap((stem) => implied.suffixes.map((suffix) => stem + suffix)), ...named]
    .map((path) => files.path(path)).filter((file) => {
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
  return kindOf(path) === FileKind.Folder ? childOf(path, `${nameOf(target)}.map`) : path;
}

/** Whether an implied output's state is no reason to run its step: it was never written, or other steps write it too. */
export function excusesOutput(files: Files, file: FileId, wasWritten: boolean): boolean {
  const writer = writers.get(files)?.get(file);
  return writer !== undefined && (!wasWritten || (writer.isShared && !files.isAbsent(file)));
}
