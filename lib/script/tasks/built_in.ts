import { clean, distclean, uninstall } from "../../engine/cleanup.ts";
import type { Engine } from "../../engine/engine.ts";
import { INSTALLED } from "../../engine/layout.ts";
import { stdout } from "../../system/output.ts";
import type { Project } from "../project.ts";
import type { Declaration } from "./table.ts";

/** A dry run removes nothing, so it forgets in memory what was built: later tasks then show the rebuild. */
export function pretendCleaned(engine: Engine): void {
  if (!engine.options.dryRun || !engine.state.exists()) return;
  const { records } = engine;
  const built = records.all().filter((record) => !(records.flags(record) & INSTALLED));
  records.forget(built.map((record) => records.keyOf(record)));
}

export function declareBuiltInTasks(project: Project): void {
  const { engine, invocation } = project;
  const declare = (name: string, description?: string, action?: () => void): Declaration => {
    const task = project.tasks.declare(name);
    task.description = description;
    if (action) task.actions.push({ action });
    return task;
  };
  declare("configure", "Configure the project").params.set("prefix", {
    name: "prefix",
    value: "/usr/local",
    takesArg: true,
    description: "Set installation prefix (default: /usr/local)",
  });
  declare("default");
  declare("clean", "Remove built files, but not the configuration", () => {
    // In a dry run, distclean would name the same files again.
    if (engine.options.dryRun && project.runner.current?.parent?.task.name === "distclean") return;
    clean(engine);
    pretendCleaned(engine);
    project.cleaned = true;
  });
  declare("distclean", "Remove built files, the configuration and the build directory", () => {
    distclean(engine);
    pretendCleaned(engine);
    project.discarded = !engine.options.dryRun;
  }).depends.push({ name: "clean" });
  declare("install", "Install the project");
  declare("uninstall", "Remove installed files", () => {
    const onRemove = (path: string): void => {
      if (invocation.verbose) stdout.line(`Removing ${path}`);
    };
    if (!uninstall(engine, onRemove)) stdout.line("Nothing to uninstall: no installed files are on record.");
  });
}
