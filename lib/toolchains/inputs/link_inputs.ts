// What a link reads although its command does not name it. This takes a process or a read to find, so it is done only
// when the link runs, and goes on its record as headers do on a compile's.
import type { FileId, Files } from "../../engine/files/files.ts";
import type { StepFacts } from "../../engine/graph/tools.ts";
import { linkerArguments } from "../gnu/driver.ts";
import { thinMembers } from "../gnu/thin_archive.ts";
import type { NamedInputs } from "./named_inputs.ts";

export class LinkInputs {
  readonly #argumentsOf = new Map<string, readonly string[]>();

  constructor(private readonly files: Files, private readonly named: NamedInputs) {}

  /** The files read besides `declared`, and those that would have been read had they been there. */
  of(step: StepFacts, declared: readonly FileId[]): { read: FileId[]; absent: FileId[] } {
    const { files } = this, absent = new Set<FileId>();
    const inputs = new Set(declared), known = inputs.size;
    for (const command of step.traits.links ? step.template!.commands : []) {
      for (const file of this.named.ofLinker(this.#arguments(command), absent)) inputs.add(file);
    }
    for (const file of inputs) {
      if (!files.isPath(file) || !/\.(?:a|lib)$/.test(files.names[file])) continue;
      for (const member of thinMembers(files.names[file])) inputs.add(files.path(member));
    }
    return {
      read: [...inputs].slice(known),
      absent: [...absent].filter((file) => files.isAbsent(file)),
    };
  }

  #arguments(command: readonly string[]): readonly string[] {
    const key = command.join("\n");
    if (!this.#argumentsOf.has(key)) this.#argumentsOf.set(key, linkerArguments(command));
    return this.#argumentsOf.get(key)!;
  }
}
