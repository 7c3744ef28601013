import { parentOf } from "../../system/fs/paths.ts";
import type { FileId } from "../files/files.ts";
import { Section } from "../store/step_record.ts";
import type { Workspace } from "../workspace.ts";

/** The files that the script's steps read and that none of them makes, with what their links lead to. */
export function presentSources(workspace: Workspace): Set<FileId> {
  const { graph, records, files } = workspace, sources = new Set<FileId>();
  for (const step of graph.steps) {
    const read = records.of(step.key)?.files(Section.Found).filter((file) =>
      !workspace.isInBuildDir(files.names[file])
    );
    for (const file of [step.sources, step.depends, read ?? []].flat()) {
      if (!graph.makerOf(file) && !graph.makerAround(file)) sources.add(file);
    }
  }
  for (const step of graph.steps) for (const file of step.owner.lateOutputs()) sources.delete(file);
  files.distrustAll();
  for (const file of sources) {
    const target = graph.aliases.behindLink(file);
    if (target !== undefined && !graph.producerOf(target)) sources.add(target);
  }
  return sources;
}

/** Tells whether a step of this run names a path or has read it, by itself or in a folder. */
export function readingTest({ graph, records, files }: Workspace): (path: string) => boolean {
  const read = new Set<string>();
  for (const step of graph.steps) {
    const record = records.of(step.key), recorded = record ? [record.files(Section.OtherInputs), record.read()] : [];
    for (const file of [step.sources, step.depends, ...recorded].flat()) read.add(files.label(file));
  }
  return (path) => {
    while (!read.has(path) && path !== parentOf(path)) path = parentOf(path);
    return read.has(path);
  };
}
