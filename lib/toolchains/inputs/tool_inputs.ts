// What a command reads because of the programs that it runs: the programs behind those, their configuration, profiles.
import { type FileId, type Files, ON_PATH, PRIVATE } from "../../engine/files/files.ts";
import { type CommandTemplate, fromCommandFolder } from "../../engine/graph/command.ts";
import { NONE } from "../../engine/graph/step.ts";
import type { StepFacts } from "../../engine/graph/tools.ts";
import { isAbsolutePath, isInstalledWithSystem } from "../../system/fs/paths.ts";
import { FileKind, kindOf } from "../../system/fs/stat.ts";
import { platform } from "../../system/platform.ts";
import { which } from "../../system/process/which.ts";
import { argumentsOf, type Drivers } from "../gnu/driver.ts";
import { profilePaths, usesProfile } from "../gnu/profiles.ts";
import { sideFileStems } from "../gnu/side_files.ts";
import { innermost, type Invocation, invocationsOf } from "../invocations.ts";
import { locateProgram, realPathOf, type Tool } from "../known_tools.ts";
import { shebangOf } from "../scripts.ts";
import { isCode, suffixOf } from "../suffixes.ts";
import type { ToolLookup } from "../tool_lookup.ts";

export interface Expected {
  read: FileId[];
  absent: FileId[];
}

export class ToolInputs {
  readonly #ofCompile = new WeakMap<CommandTemplate, Map<string, Expected>>();
  readonly #interpreters = new Map<string, { interpreter: string | undefined; lastEpoch: number }>();

  constructor(
    private readonly files: Files,
    private readonly lookup: ToolLookup,
    private readonly drivers: Drivers,
  ) {}

  ofStep(step: StepFacts): Expected {
    const { files } = this, template = step.template!, { compiles, links } = step.traits;
    const sources = step.sources.filter((file) => files.isPath(file)).map((file) => files.names[file]);
    const compiled = compiles && !links ? sources.slice(0, 1) : sources.filter(isCode);
    if (!this.#ofCompile.has(template)) this.#ofCompile.set(template, new Map());
    const known = this.#ofCompile.get(template)!, key = [...new Set(compiled.map(suffixOf))].join(" ");
    const tools = this.lookup.ofStep(step);
    if (!known.has(key)) known.set(key, this.of(invocationsOf(template), tools, compiled));
    const expected = known.get(key)!, guided = compiles ? tools.filter((tool) => usesProfile(argumentsOf(tool))) : NONE;
    if (guided.length === 0 || step.outputs.length === 0) return expected;
    const all = { read: [...expected.read], absent: [...expected.absent] };
    const stems = sideFileStems(files.names[step.outputs[0]], sources, links);
    const folders = [files.root, Deno.env.get("PWD") ?? ""].filter((folder) =>
      realPathOf(folder) === realPathOf(files.root)
    );
    for (const tool of guided) for (const path of profilePaths(tool, stems, folders)) this.#addFile(path, tool, all);
    return all;
  }

  /** `sources` are those that the tools' words stand for and do not name. */
  of(invocations: readonly Invocation[], tools: readonly Tool[], sources: readonly string[]): Expected {
    const all: Expected = { read: [], absent: [] };
    for (const invocation of invocations) {
      const interpreter = this.#interpreterOf(invocation);
      if (interpreter !== undefined) this.#addProgram(interpreter, invocation, all);
    }
    for (const tool of tools) {
      for (const program of tool.wrapped) this.#addProgram(program, tool, all);
      if (!tool.wasAsked) continue;
      const named = tool.words.filter((word) => word[0] !== "-" && isCode(word) && !/\.ld$/.test(word));
      const compiled = new Map([...named, ...sources].map((source) => [suffixOf(source), source]));
      const compiles = [...compiled.values()].map((source) => this.drivers.behindCompile(tool, source));
      for (const behind of [...compiles, this.drivers.link(tool)]) {
        for (const program of behind?.programs ?? []) this.#addProgram(program, tool, all);
        for (const path of behind?.files ?? []) this.#addFile(path, tool, all);
      }
    }
    return { read: [...new Set(all.read)], absent: [...new Set(all.absent)] };
  }

  /** The program that the `#!` line of a script names, unless the script is the system's. */
  #interpreterOf(invocation: Invocation): string | undefined {
    const { words: [name], cwd, env } = invocation, key = `${name}\n${cwd}\n${env?.PATH}`, { epoch } = this.files;
    let known = this.#interpreters.get(key);
    if (!known || known.lastEpoch < epoch) {
      const path = locateProgram(invocation), isSystem = path !== undefined && isInstalledWithSystem(path);
      const shebang = path === undefined || isSystem ? undefined : shebangOf(path);
      const interpreter = shebang && innermost({ words: shebang }).words[0];
      this.#interpreters.set(key, known = { interpreter, lastEpoch: isSystem ? Infinity : epoch });
    }
    return known.interpreter;
  }

  #addProgram(name: string, { cwd, env }: Invocation, into: Expected): void {
    const { files } = this, path = locateProgram({ words: [name], cwd, env });
    // Which program PATH leads to is asked again in every build.
    const isOnPath = !platform.slashed(name).includes("/") && env?.PATH === undefined && path === which(name);
    if (isOnPath) into.read.push(files.id(PRIVATE + name + ON_PATH));
    if (path !== undefined && !(isOnPath && isAbsolutePath(files.names[files.path(path)]))) {
      into.read.push(files.path(path));
    }
  }

  #addFile(given: string, { cwd }: Invocation, into: Expected): void {
    const path = fromCommandFolder(cwd, given), kind = path.includes("\0") ? undefined : kindOf(path);
    if (kind === FileKind.File) into.read.push(this.files.path(path));
    else if (kind === FileKind.Absent) into.absent.push(this.files.path(path));
  }
}
