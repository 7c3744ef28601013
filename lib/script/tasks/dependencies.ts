import { type CallSite, describeCallSite } from "../../system/call_site.ts";
import { RsconsError } from "../../system/errors.ts";
import type { TaskDeclaration, TaskTable } from "./table.ts";

export interface DeclaredTasks {
  readonly root: string;
  readonly tasks: TaskTable;
}

/** Points an error to a declaration that is no longer on the stack. */
export function blame(error: unknown, site: CallSite | undefined, project: DeclaredTasks): unknown {
  if (error instanceof RsconsError) error.location ??= describeCallSite(site, project.root);
  return error;
}

export function taskCycleError(tasks: readonly TaskDeclaration[]): RsconsError {
  return new RsconsError(`The tasks form a cycle: ${tasks.map(({ name }) => name).join(" -> ")}`);
}

/** The tasks that a task's `depends` name, each with the place that names it. */
export function dependenciesOf(
  task: TaskDeclaration,
  project: DeclaredTasks,
): { task: TaskDeclaration; site?: CallSite }[] {
  return task.depends.flatMap(({ name, site }) => {
    try {
      return project.tasks.resolve(name, task).map((task) => ({ task, site }));
    } catch (error) {
      throw blame(error, site, project);
    }
  });
}

/** A task and all that it depends on, each after its dependencies. An unknown name or a cycle is an error. */
export function withDependencies(top: TaskDeclaration, project: DeclaredTasks): TaskDeclaration[] {
  const ordered = new Set<TaskDeclaration>(), begun = new Set([top]);
  const path = [{ task: top, left: dependenciesOf(top, project).reverse() }];
  while (path.length > 0) {
    const next = path.at(-1)!.left.pop();
    if (!next) ordered.add(path.pop()!.task);
    else if (!begun.has(next.task)) {
      begun.add(next.task);
      path.push({ task: next.task, left: dependenciesOf(next.task, project).reverse() });
    } else if (!ordered.has(next.task)) {
      const tasks = path.map(({ task }) => task);
      throw blame(taskCycleError([...tasks.slice(tasks.indexOf(next.task)), next.task]), next.site, project);
    }
  }
  return [...ordered];
}
