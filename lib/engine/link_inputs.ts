// What a link reads although its command does not name it. This takes a process or a read to find, so it is done only
// when the link runs, and goes on its record as headers do on a compile's.
import { linkerArguments } from "./driver.ts";
import type { FileId } from "./files.ts";
import type { ImplicitInputs } from "./implicit.ts";
import type { Step } from "./step.ts";
import { thinMembers } from "./thin_archive.ts";
import type { Workspace } from "./workspace.ts";

export class LinkInputs {
  readonly #argumentsOf = new Map<string, readonly string[]>();

  constructor(private readonly workspace: Workspace, private readonly implicit: ImplicitInputs) {}

  /** The files read besides `declared`, and those that would have been read had they been there. */
  of(step: Step, declared: readonly FileId[]): { read: FileId[]; absent: FileId[] } {
    const { files, graph } = this.workspace, absent = new Set<FileId>();
    const inputs = new Set(declared), known = inputs.size;
    for (const command of step.links ? step.template!.commands : []) {
      for (const file of this.implicit.ofLinker(this.#arguments(command), absent)) inputs.add(file);
    }
    for (const file of inputs) {
      if (!files.isPath(file) || !/\.(?:a|lib)$/.test(files.names[file])) continue;
      for (const member of thinMembers(files.names[file])) inputs.add(files.path(member));
    }
    return {
      read: [...inputs].slice(known).filter((file) => graph.makerOf(file) !== step),
      absent: [...absent].filter((file) => files.isAbsent(file)),
    };
  }

  #arguments(command: readonly string[]): readonly string[] {
    const key = command.join("\n");
    if (!this.#argumentsOf.has(key)) this.#argumentsOf.set(key, linkerArguments(command));
    return this.#argumentsOf.get(key)!;
  }
}
