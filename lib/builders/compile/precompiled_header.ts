// PRECOMPILED_HEADER: derives from a compile's command the step that precompiles the header, and the words that use it.
import type { FileId } from "../../engine/files/files.ts";
import { CommandTemplate } from "../../engine/graph/command.ts";
import type { Graph } from "../../engine/graph/graph.ts";
import type { Step as Node } from "../../engine/graph/step.ts";
import { BuildStep } from "../../env/steps/build_step.ts";
import { isScriptsOwn } from "../../env/steps/setting_vars.ts";
import type { Builder } from "../../env/types.ts";
import { RsconsError } from "../../system/errors.ts";
import { wrongArgument } from "../../system/expect.ts";
import { fingerprint } from "../../system/fs/hash.ts";
import { readTextIfPresent } from "../../system/fs/io.ts";
import { absolutePath, childOf, isBelow, isOutside } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { platform } from "../../system/platform.ts";
import { relative } from "../../system/std/path.ts";
import { type Precompiled, precompiled, withForced } from "../../toolchains/precompiled/commands.ts";
import { PRECOMPILED_FOLDER, stemName } from "../../toolchains/precompiled/names.ts";
import { declaresModule, isOnlyForCxx } from "../../toolchains/precompiled/source_text.ts";
import { isModuleInterface, suffixOf } from "../../toolchains/suffixes.ts";
import { define, writeTarget } from "../define.ts";
import { mayUseModules } from "../modules/groups.ts";
import { compilerOf, plainWordsOf } from "./compiler_of.ts";
import { distinction } from "./distinction.ts";
import { C, CXX } from "./languages.ts";

const stubTexts = new WeakMap<BuildStep, string>();

const stubWriter: Builder = define({
  name: "PrecompiledHeaderStub",
  traits: { silent: true, writesOnlyOutputs: true, makesBinaries: true },
  skipsHooks: true,
  key: (step) => stubTexts.get(step),
  run: (step) => writeTarget(step, (draft) => Deno.writeTextFileSync(draft, stubTexts.get(step)!)),
});

const headerCompiler: Builder = define({
  name: "PrecompiledHeader",
  traits: { compiles: true },
  skipsHooks: true,
  describe: (step) => `Precompiling ${step.sources[0]}${distinction(step)}`,
});

/** What all the compiles with one command get. */
interface Use {
  readonly template: CommandTemplate;
  readonly inputs: readonly FileId[];
  readonly object?: FileId;
}

/** Undefined for a command of another language than the header's. */
const uses = new WeakMap<CommandTemplate, Use | undefined>();
/** For each set of flags, the folder of the environment that first had it. */
const folders = new WeakMap<Graph, Map<string, string>>();

/** The step's header, if it has one of its language. A name that ends in `.h` does not tell which that is. */
function headerOf(step: BuildStep): FileId | undefined {
  const value = step.lookUp("PRECOMPILED_HEADER"), { files, language } = step;
  if (value === null || value === false || isScriptsOwn(step, "PRECOMPILED_HEADER")) return undefined;
  if (value === true || typeof value === "number") throw wrongArgument("PRECOMPILED_HEADER", "a path", value);
  const paths = step.expandList("${PRECOMPILED_HEADER}").filter(Boolean);
  if (paths.length > 1) throw wrongArgument("PRECOMPILED_HEADER", "one path", paths);
  if (paths.length === 0) return undefined;
  const header = files.path(step.rooted(paths[0])), path = files.names[header];
  if (language === CXX) return header;
  return suffixOf(path) === "h" && !isOnlyForCxx(textOf(step, header) ?? "") ? header : undefined;
}

/** Undefined for a generated file, which a clean build would not have yet. */
function textOf({ scope: { engine: { graph, files } } }: BuildStep, file: FileId): string | undefined {
  return graph.makerOf(file) || files.kind(file) !== FileKind.File ? undefined : readTextIfPresent(files.names[file]);
}

function mayBeModuleUnit(step: BuildStep): boolean {
  const [source] = step.node.sources;
  if (isModuleInterface(step.files.names[source])) return true;
  if (step.language !== CXX || !mayUseModules(step)) return false;
  const text = textOf(step, source);
  return text === undefined || declaresModule(text);
}

function wordsOf(step: BuildStep, template: CommandTemplate): readonly string[] {
  const words = plainWordsOf(template);
  if (words) return words;
  throw new RsconsError(
    `PRECOMPILED_HEADER: the command for ${step.sources[0]} must be a list that has "\${_SOURCES}" as one word.`,
  );
}

/** The text of a stub. As with `-include`, a name that is no file of the project is left to the search path. */
function stubText({ scope: { engine: { graph, files } } }: BuildStep, { stub, included }: Precompiled): string {
  const folder = graph.aliases.realPath(absolutePath(stub, files.root)).replace(/\/[^/]*$/, "");
  return included.map((name, i) => {
    const file = files.path(name), path = absolutePath(files.names[file], files.root);
    const isFound = i === included.length - 1 || graph.makerOf(file) || files.kind(file) === FileKind.File;
    // A path from here lets the project move, unless the build directory lies elsewhere.
    const isNear = isBelow(folder, files.root) && !isOutside(files.names[file]);
    return `#include "${!isFound ? name : isNear ? platform.slashed(relative(folder, path)) : path}"\n`;
  }).join("");
}

/** Variants keep their own, so that choosing one changes nothing for it. */
function stemFor(step: BuildStep, template: CommandTemplate, header: string): string {
  const { scope, node } = step, { graph, topLevelSteps } = scope.engine;
  const key = fingerprint(`${header}\n${step.language === CXX}\n${template.identity}`);
  if (!folders.has(graph)) folders.set(graph, new Map());
  const known = folders.get(graph)!, shared = `${key} ${scope.variants}`;
  const own = childOf(scope.buildRoot, PRECOMPILED_FOLDER), folder = known.get(shared) ?? own;
  // A task's environment is not part of every run.
  if (node.rootIndex < topLevelSteps) known.set(shared, folder);
  // One for flags that the script no longer has is large, and goes.
  if (!graph.managedFolders.some(({ path }) => path === own)) graph.managedFolders.push({ path: own });
  return childOf(folder, stemName(header, key));
}

function registerSteps(user: BuildStep, header: FileId, made: Precompiled, command: CommandTemplate): void {
  const { callVars, files, node } = user, [target, ...others] = made.outputs.map((path) => files.id(path));
  const stub = new BuildStep(callVars, stubWriter, files.id(made.stub), [], undefined);
  stubTexts.set(stub, stubText(user, made));
  stub.node.onRequest = true;
  stub.register();
  const step = new BuildStep(callVars, headerCompiler, target, [header], undefined);
  step.fixedCommand = command;
  step.addOutputs(others);
  step.node.depends = [stub.node.target];
  step.node.setTraits({ holdsAbsolutePaths: made.holdsAbsolutePaths });
  // Like an object, it waits for what its program or library is built after.
  step.node.movable = true;
  step.node.parent = node.movable ? node.parent : node;
  step.register();
}

/** Editors get the header as text, since they cannot read another compiler's result. */
function withHeaderAsText(step: BuildStep, template: CommandTemplate, header: FileId): CommandTemplate {
  const { files } = step, words = wordsOf(step, template);
  return new CommandTemplate(
    withForced(words, compilerOf(step, words).kind, [files.names[header]], files.root),
    template.options,
  );
}

function useFor(step: BuildStep, template: CommandTemplate): Use | undefined {
  const { files, scope } = step, header = headerOf(step);
  if (header === undefined) return undefined;
  const words = wordsOf(step, template), { kind, driver } = compilerOf(step, words), path = files.names[header];
  const made = precompiled({
    words,
    kind,
    isClang: kind === "clang" || driver === "clang-cl",
    isCxx: step.language === CXX,
    header: path,
    stem: stemFor(step, template, path),
    root: files.root,
  });
  const inputs = made.outputs.map((output) => files.id(output));
  if (!scope.engine.graph.producerOf(inputs[0])) {
    const options = {
      ...template.options,
      forEditors: null,
      boundTo: made.holdsAbsolutePaths ? files.root : undefined,
    };
    registerSteps(step, header, made, new CommandTemplate(made.makeWords, options));
  }
  const forEditors = withHeaderAsText(step, template, header);
  return {
    template: new CommandTemplate(made.useWords, { ...template.options, forEditors }),
    inputs,
    object: made.object === undefined ? undefined : files.id(made.object),
  };
}

export const takesHeader = (step: BuildStep): boolean =>
  step.lookUp("PRECOMPILED_HEADER") !== undefined && (step.language === CXX || step.language === C);

/** The command of an object with its precompiled header, which the object now depends on. */
export function withPrecompiledHeader(step: BuildStep, template: CommandTemplate): CommandTemplate {
  if (!takesHeader(step) || mayBeModuleUnit(step)) return template;
  if (!uses.has(template)) uses.set(template, useFor(step, template));
  const use = uses.get(template), { node } = step;
  if (!use) return template;
  node.depends = node.depends.length === 0 ? use.inputs : [...new Set([...node.depends, ...use.inputs])];
  const linked = node.movable && !node.parent!.plan ? node.parent! : undefined;
  if (use.object !== undefined && linked && !linked.sources.includes(use.object)) linked.sources.push(use.object);
  return use.template;
}

/** For a step that compiles and links in one command, which nothing could share a precompiled header with. */
export function withForcedHeader(step: BuildStep, template: CommandTemplate): CommandTemplate {
  const header = takesHeader(step) ? headerOf(step) : undefined;
  if (header === undefined) return template;
  step.node.depends = [...new Set([...step.node.depends, header])];
  return withHeaderAsText(step, template, header);
}

export function isPrecompiledHeader(node: Node | undefined): boolean {
  return (node?.owner as BuildStep | undefined)?.kind === headerCompiler;
}
