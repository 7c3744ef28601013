// A copy into a folder is a silent step that stands for the folder, with a step of its own for each file.
import type { FileId } from "../engine/files.ts";
import { STATE_FOLDER } from "../engine/state_folder.ts";
import { BuildStep } from "../env/build_step.ts";
import type { Builder } from "../env/types.ts";
import { listFolder, removeQuietly } from "../system/disk.ts";
import { reasonOf, RsconsError } from "../system/errors.ts";
import { lastName } from "../system/file_ops/operands.ts";
import { childOf, isBelow, parentOf } from "../system/paths.ts";
import { platform } from "../system/platform.ts";
import { ABSENT, FOLDER, found, LINK, probe, SPECIAL } from "../system/stat.ts";
import { define, requireFileTarget, requireSources } from "./define.ts";
import { directory, installDirectory, setUpInstall } from "./directory.ts";

/** The steps that copy exactly one file or link, whatever is at their target. */
const ofOneFile = new WeakSet<BuildStep>();

/** Through a rename, so that no half-written file is ever seen, and a running program can be replaced. */
function copyFile(source: string, target: string): void {
  const temporary = childOf(parentOf(target), `.rscons-${Deno.pid}.tmp`);
  const kind = probe(source, false);
  if (kind === SPECIAL) throw new RsconsError(`Cannot copy ${source}: it is a pipe, a socket or a device.`);
  if (isOntoItself(source, target)) throw new RsconsError(`Cannot copy ${source} to ${target}: they are one file.`);
  try {
    if (kind === LINK) Deno.symlinkSync(Deno.readLinkSync(source), temporary);
    else Deno.copyFileSync(source, temporary);
    Deno.renameSync(temporary, target);
  } catch (error) {
    removeQuietly(temporary);
    throw new RsconsError(`Cannot copy ${source} to ${target}: ${reasonOf(error)}.`);
  }
}

/** Whether the target is the source under another name, or the file that it links to. Copying would destroy it. */
function isOntoItself(source: string, target: string): boolean {
  if (probe(target, false) === ABSENT) return false;
  const entry = (path: string): string => childOf(platform.slashed(Deno.realPathSync(parentOf(path))), lastName(path));
  return entry(source) === entry(target) ||
    (probe(source) !== ABSENT && platform.slashed(Deno.realPathSync(source)) === entry(target));
}

function addPart(whole: BuildStep, kind: Builder, target: string, sources: FileId[]): BuildStep {
  const part = new BuildStep(whole.layer, kind, whole.files.id(target), sources, undefined);
  part.node.parent = whole.node;
  ofOneFile.add(part);
  return part.register();
}

function addFile(whole: BuildStep, source: FileId): BuildStep {
  return addPart(whole, whole.kind, childOf(whole.target, lastName(whole.files.names[source])), [source]);
}

function addContents(whole: BuildStep, from: string, to: string, parts: BuildStep[]): void {
  const entries = listFolder(from), { buildDir } = whole.place.host.engine;
  if (entries.length === 0 && to !== whole.target) {
    parts.push(addPart(whole, whole.node.installs ? installDirectory : directory, to, []));
    parts.at(-1)!.node.silent = true;
  }
  for (const { name, isDirectory } of entries) {
    const path = childOf(from, name);
    if (path === whole.target || path === buildDir || name === STATE_FOLDER) continue;
    if (isDirectory) addContents(whole, path, childOf(to, name), parts);
    else parts.push(addPart(whole, whole.kind, childOf(to, name), [whole.files.id(path)]));
  }
}

/** In a dry run, the files that earlier steps would have put into a folder by now. */
function addUnmadeContents(whole: BuildStep, from: string, parts: BuildStep[]): void {
  const { files, graph } = whole.place.host.engine;
  const made = graph.steps.filter((step) => step.ran && !step.folder).flatMap((step) => step.outputs);
  for (const file of new Set(made)) {
    const path = files.names[file];
    if (!isBelow(path, from) || probe(path, false) !== ABSENT) continue;
    parts.push(addPart(whole, whole.kind, childOf(whole.target, path.slice(from.length + 1)), [file]));
  }
}

function becomeFolder({ node, place, target }: BuildStep): void {
  node.folder = node.silent = true;
  if (!node.installs) place.host.engine.sweptFolders.push(target);
}

/** The sources whose files can be listed only when the step runs. */
const listedLate = new WeakMap<BuildStep, FileId[]>();

function plan(step: BuildStep): void {
  if (ofOneFile.has(step)) return;
  const { node, files } = step, { graph } = step.place.host.engine;
  const sources = node.sources.filter((file) => files.isPath(file));
  const mayBeFolder = (file: FileId): boolean => {
    const producer = graph.producerOf(file);
    return producer?.folder || files.kind(file) === FOLDER || (!producer && files.kind(file) === ABSENT);
  };
  const holder = graph.producerOf(node.target);
  const intoFolder = step.intoFolder || sources.length !== 1 || probe(step.target, false) === FOLDER ||
    (holder !== node && holder?.folder) ||
    graph.contested.some((other) => other.target === node.target && other.folder) ||
    (probe(step.target) === FOLDER && probe(files.names[sources[0]], false) !== LINK);
  if (!intoFolder && files.kind(sources[0]) !== FOLDER && !graph.producerOf(sources[0])?.folder) return;
  becomeFolder(step);
  node.after = [
    ...node.after,
    ...sources.filter((file) => !mayBeFolder(file)).map((file) => addFile(step, file).node.target),
  ];
  const late = sources.filter(mayBeFolder);
  if (late.length > 0) listedLate.set(step, late);
  else node.action = undefined;
}

async function run(step: BuildStep): Promise<void> {
  const { files, node } = step, { engine } = step.place.host;
  const [source] = node.sources.filter((file) => files.isPath(file));
  if (!node.folder && probe(files.names[source], !ofOneFile.has(step)) !== FOLDER) {
    return copyFile(files.names[source], step.target);
  }
  const parts: BuildStep[] = [];
  // A generated source has proved to be a folder, whose contents go where they would had it been there at the start.
  const whole = ofOneFile.has(step) ? node.parent!.owner as BuildStep : step;
  node.folder = true;
  for (const file of listedLate.get(step) ?? [source]) {
    const from = files.names[file], exists = probe(from) === FOLDER;
    if (exists) addContents(whole, from, whole.target, parts);
    if (engine.options.dryRun && engine.graph.producerOf(file)?.folder) addUnmadeContents(whole, from, parts);
    else if (!exists) parts.push(addFile(step, file));
  }
  if (!node.installs) engine.sweptFolders.push(whole.target);
  await step.waitFor(...parts);
}

function pathsBelow(from: string, to: string): string[] {
  return listFolder(from).flatMap(({ name, isDirectory }) =>
    isDirectory ? pathsBelow(childOf(from, name), childOf(to, name)) : childOf(to, name)
  );
}

function lateOutputs({ sources, target }: BuildStep): string[] {
  return sources.flatMap((source) =>
    probe(source) === FOLDER ? pathsBelow(source, target) : childOf(target, lastName(source))
  );
}

function copyBuilder(name: string, installs: boolean): Builder {
  return define({
    name,
    setup(step) {
      // A glob may well match nothing, but then only a final slash says that the target is a folder.
      if (step.intoFolder) requireFileTarget(step);
      else requireSources(step);
      if (installs) setUpInstall(step);
    },
    describe(step) {
      const provedFolder = ofOneFile.has(step) && probe(step.sources[0], false) === FOLDER;
      return `${name} ${step.sources.join(", ")} => ${provedFolder ? step.node.parent!.label : step.target}`;
    },
    key({ sources: [source] }) {
      const kind = probe(source ?? ".", false);
      return kind === LINK
        ? { link: Deno.readLinkSync(source) }
        : { mode: kind === ABSENT ? "" : found.mode.toString(8) };
    },
    plan,
    lateOutputs,
    run,
  });
}

export const copy: Builder = copyBuilder("Copy", false);
export const install: Builder = copyBuilder("Install", true);
