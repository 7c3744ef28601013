import { checkedLanguage } from "../builders/compile/languages.ts";
import { createEnvironment } from "../env/environment.ts";
import type { Environment, EnvOptions, Language, Setup } from "../env/types.ts";
import { RsconsError } from "../system/errors.ts";
import { expect, FLAG, NAME } from "../system/expect.ts";
import { didYouMean } from "../system/suggest.ts";
import { currentProject, projectFor } from "./project/current.ts";

/** Creates an environment whose build root is the build directory, and calls `setup` with it. */
export function env(setup?: Setup): Environment;
/** Creates an environment, and calls `setup` with it. With a name, it has a build root of its own. */
export function env(nameOrOptions: string | EnvOptions, setup?: Setup): Environment;
export function env(nameOrOptionsOrSetup?: string | EnvOptions | Setup, setup?: Setup): Environment {
  return createEnvironment(projectFor("env"), nameOrOptionsOrSetup, setup);
}

/** The environment with this name. Inside `withVariants`, the keys of the active variants may be left out. */
export function getEnv(name: string): Environment {
  const { environments, variants } = projectFor("getEnv");
  expect("getEnv", "the name", name, NAME);
  const found = environments.get(variants.qualify(name)!) ?? environments.get(name);
  if (found) return found;
  const names = [...environments.keys()];
  const hint = didYouMean(name, names) || ` The named ones so far: ${names.join(", ") || "none"}.`;
  throw new RsconsError(`Unknown environment '${name}'.${hint}`);
}

/** Teaches `Object`, `Program` and the libraries to compile sources with another suffix. */
export function addLanguage(language: Language): void {
  projectFor("addLanguage").languages.push(checkedLanguage(language));
}

/** Builds every step registered so far. It also happens by itself after each task action. */
export function build(): Promise<void> {
  const project = projectFor("build");
  if (project.configuration.session) {
    throw new RsconsError("build cannot be used while configuring, which is synchronous.");
  }
  if (project.insideBuild) {
    throw new RsconsError("A build is running already. Await the earlier build(); in a builder, use step.waitFor.");
  }
  if (project.mayBuild) return project.build(0);
  project.skippedBuild = true;
  return Promise.resolve();
}

/** The build directory, as `-b` or `RSCONS_BUILD_DIR` gives it; by default "build". */
export function buildDir(): string {
  return projectFor("buildDir").engine.buildDir;
}

/** Whether this run only shows what it would do, as under `-n` or `--graph`. */
export function isDryRun(): boolean {
  return currentProject()?.engine.options.dryRun ?? false;
}

/** Names the project in configure's output. */
export function projectName(name: string): void {
  expect("projectName", "the name", name, NAME);
  projectFor("projectName").configuration.projectName = name;
}

/** With false, the project is configured only when asked; until then, creating an environment is an error. */
export function autoconf(enabled: boolean): void {
  const { configuration } = projectFor("autoconf");
  expect("autoconf", "the argument", enabled, FLAG);
  if (configuration.begun && enabled !== configuration.automatic) {
    throw new RsconsError("It is too late for autoconf: configure has run already. Call it before the first env().");
  }
  configuration.automatic = enabled;
}
