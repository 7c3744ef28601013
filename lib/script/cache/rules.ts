// Which steps take part in the cache: the script's choice, and the kinds that do unless it says otherwise.
import type { FileId } from "../../engine/files/files.ts";
import type { CacheRules, CacheTerms, FinishedRun, LaterTerms } from "../../engine/graph/cache_rules.ts";
import { type CommandTemplate, fromCommandFolder } from "../../engine/graph/command.ts";
import type { Step } from "../../engine/graph/step.ts";
import type { ToolContext } from "../../engine/graph/tools.ts";
import { BuildStep } from "../../env/steps/build_step.ts";
import { isBuiltIn } from "../../env/steps/built_in.ts";
import { testCases } from "../../report/tests/test_case.ts";
import { FileKind, isExecutable, kindOf } from "../../system/fs/stat.ts";
import { librariesOf } from "../../toolchains/cache/tool_libraries.ts";
import { ToolRules, variablesNamed } from "../../toolchains/cache/tool_rules.ts";
import { steeringEnvironment } from "../../toolchains/tools.ts";

/** What commonly steers a program that is no compiler, besides the variables that its command names. */
const STEERS_PROGRAMS =
  /^(?:LANG|LANGUAGE|LC_\w+|TZ|DYLD_\w+|MALLOC_\w+|PYTHON\w+|\w+SAN_OPTIONS|(?:GTEST|CATCH|DOCTEST|BOOST_TEST|CK|CMOCKA)_\w+)$/;

/** A file that a command names is likely to be an input, even if nobody has declared it. */
function pathsNamedBy({ commands, options: { cwd } }: CommandTemplate): string[] {
  const words = commands.flat().map((word) => word.replace(/^(?:<|-[\w-]*=)/, "")).filter((word) =>
    /^[^-\0][^\0\n]*$/.test(word)
  );
  const paths = words.map((word) => fromCommandFolder(cwd, word));
  return paths.filter((path) => [FileKind.File, FileKind.Absent].includes(kindOf(path)));
}

export class ScriptRules implements CacheRules {
  readonly #tools: ToolRules;
  readonly #variables = variablesNamed((name) => STEERS_PROGRAMS.test(name));
  #needed?: Set<FileId>;

  constructor(context: ToolContext) {
    this.#tools = new ToolRules(context);
  }

  before(step: Step): CacheTerms | string | undefined {
    const { owner, traits } = step, isTest = testCases.has(step);
    if (!(owner instanceof BuildStep) || (!step.template && isBuiltIn(owner.kind))) return undefined;
    const choice = owner.lookUp("CACHE_OUTPUTS");
    if (choice !== true && !isTest && !(traits.makesBinaries && isBuiltIn(owner.kind))) return undefined;
    if (choice === false) return "CACHE_OUTPUTS is false";
    const doubt = choice === true ? undefined : isTest ? this.#doubtAboutTest(owner) : this.#tools.doubtAbout(step);
    if (doubt !== undefined) return doubt;
    const terms = step.template ? this.#tools.termsOf(step) : this.#termsOfFunction(step);
    return traits.makesBinaries ? terms : { ...terms, command: terms.command + JSON.stringify(this.#variables) };
  }

  after(step: Step, run: FinishedRun): LaterTerms | string {
    const test = testCases.get(step);
    if (test && test.verdict !== "passed") return "it did not pass";
    const terms = test ? { needsFolder: false, needsBuildDir: true, sought: [] } : this.#tools.after(step, run);
    if (typeof terms === "string" || step.traits.makesBinaries || !step.template) return terms;
    return { ...terms, sought: [...terms.sought, ...pathsNamedBy(step.template)] };
  }

  librariesOf(path: string): string[] {
    return isExecutable(path) ? librariesOf(path) : [];
  }

  restored(step: Step): void {
    const test = testCases.get(step);
    if (test) test.verdict = "passed";
  }

  /** Which programs its function will run is not known yet, so PATH stands for them. */
  #termsOfFunction(step: Step): CacheTerms {
    const command = JSON.stringify([step.identity, steeringEnvironment(), Deno.env.get("PATH")]);
    return { command, needsFolder: false, needsBuildDir: true };
  }

  /** A test that comes from the cache leaves nothing but its log. */
  #doubtAboutTest({ node, scope }: BuildStep): string | undefined {
    this.#needed ??= new Set(
      scope.engine.graph.steps.flatMap(({ sources, depends, after }) => [...sources, ...depends, ...after]),
    );
    if (this.#needed.has(node.target)) return "another step needs what it does";
    return this.#tools.writesCounts(node.sources) ? "its program writes counts for coverage" : undefined;
  }
}
