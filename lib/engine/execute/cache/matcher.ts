// Finds a step's key, and tells whether a stored result is what the step would make here and now.
import { isInstalledWithSystem, isOutside } from "../../../system/fs/paths.ts";
import type { BuildTools } from "../../check/build_tools.ts";
import { type FileId, PRIVATE } from "../../files/files.ts";
import type { CacheRules, CacheTerms } from "../../graph/cache_rules.ts";
import type { Step } from "../../graph/step.ts";
import type { Survey } from "../../graph/tools.ts";
import { CACHE_FORMAT, type StoredResult } from "../../store/cache/entry.ts";
import { sha256 } from "../../store/cache/sha256.ts";
import type { Workspace } from "../../workspace.ts";
import { type Digests, programOnPath } from "./digests.ts";
import { ProjectPlace } from "./project_place.ts";

/** The variables that choose the language of a tool's messages. */
const LOCALE = ["LANGUAGE", "LC_ALL", "LC_MESSAGES", "LC_CTYPE", "LANG"];

export class Matcher {
  readonly place: ProjectPlace;
  readonly locale: string = LOCALE.map((name) => Deno.env.get(name) ?? "").join(" ");
  /** Where the step would look, given the result that was compared last. */
  lastSurvey: Survey | undefined;
  readonly #ids = new Map<string, FileId>();
  readonly #behind = new Map<FileId, string>();
  readonly #commands = new WeakMap<CacheTerms, string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly tools: BuildTools,
    readonly digests: Digests,
    private readonly rules: CacheRules,
  ) {
    this.place = new ProjectPlace(workspace);
  }

  /** Covers all that is known before the step runs. */
  keyOf(step: Step, terms: CacheTerms): string {
    const { workspace, tools } = this, { files, buildDir } = workspace;
    const others = tools.otherInputs(step),
      expected = tools.of(step).inputs.expectedInputs(step, step.sources.concat(others));
    const nameOf = (file: FileId): string => {
      const name = files.names[file];
      return !terms.needsBuildDir && workspace.isInBuildDir(name) ? `\0${name.slice(buildDir.length)}` : name;
    };
    const withDigest = (file: FileId): string => `${nameOf(file)}\0${this.#digestOf(file)}`;
    const inputs = [step.sources, others, tools.notMadeBy(step, expected.read), expected.absent];
    const lists = [step.outputs.map(nameOf), nameOf(step.target), ...inputs.map((list) => list.map(withDigest))];
    const loaded = others.concat(expected.read).map((file) => this.#loadedBy(file));
    return sha256(this.#commandOf(terms) + JSON.stringify([lists, loaded]));
  }

  /** Why the result is not the step's; undefined if it is. */
  differenceFrom(step: Step, result: StoredResult): string | undefined {
    const { files, buildDir } = this.workspace,
      differs = (stored: string | undefined, own: string): boolean => stored !== undefined && stored !== own;
    if (result.outputs.length !== step.outputs.length) return "its entry is damaged";
    if (differs(result.folder, this.place.name)) return "the result there names another checkout's folder";
    if (differs(result.buildDir, buildDir)) return "the result there is for a build directory of another name";
    if (differs(result.locale, this.locale)) return "the result there has messages for another locale";
    const seen = new Set<FileId>();
    this.lastSurvey = undefined;
    for (const [name, digest] of result.read.concat(result.unread)) {
      const file = this.fileNamed(name), now = this.#digestOf(file);
      if (now !== digest) {
        return `${files.label(file)} ${now === "" ? "is gone" : digest === "" ? "has appeared" : "differs"}`;
      }
      seen.add(file);
    }
    // A trace has the places where the step looked among its inputs.
    if (!step.template || step.traits.tracesInputs) return undefined;
    const { present } = this.lastSurvey = this.tools.of(step).inputs.survey(step, this.filesRead(result));
    for (const file of this.tools.otherInputs(step)) seen.add(file);
    for (const file of present) if (!seen.has(file)) return `${files.label(file)} has appeared where it looks`;
  }

  otherInputsOf(step: Step): readonly FileId[] {
    return this.tools.otherInputs(step);
  }

  filesRead({ read }: StoredResult): FileId[] {
    return read.map(([name]) => this.fileNamed(name));
  }

  /** A name with `..` inside stays as it is, since that leads elsewhere once a link is changed. */
  fileNamed(name: string): FileId {
    const { files } = this.workspace;
    let file = this.#ids.get(name);
    if (file === undefined) {
      this.#ids.set(
        name,
        file = isOutside(name) && !/[^./]\/\.\.\/|\/$/.test(name) ? files.path(name) : files.id(name),
      );
    }
    return file;
  }

  /** What a link leads to may have been built since the link was last looked at. */
  #digestOf(file: FileId): string {
    const { files, graph } = this.workspace, isSystems = isInstalledWithSystem(files.names[file]);
    if (!isSystems && files.isPath(file) && graph.aliases.behindLink(file) !== undefined) files.refresh(file);
    return this.digests.of(file);
  }

  #loadedBy(file: FileId): string {
    if (!this.#behind.has(file)) {
      const { files } = this.workspace,
        path = files.names[file][0] === PRIVATE ? programOnPath(files, file) : files.names[file];
      const libraries = path === undefined || this.tools.makerOf(file) ? [] : this.rules.librariesOf(path);
      this.#behind.set(file, libraries.map((library) => this.digests.ofLibrary(library)).join());
    }
    return this.#behind.get(file)!;
  }

  #commandOf(terms: CacheTerms): string {
    if (!this.#commands.has(terms)) {
      const { place } = this, folder = terms.needsFolder || place.isInPaths(terms.command) ? place.name : "";
      const { os, arch } = Deno.build;
      this.#commands.set(terms, sha256(JSON.stringify([CACHE_FORMAT, os, arch, terms.command, folder])));
    }
    return this.#commands.get(terms)!;
  }
}
