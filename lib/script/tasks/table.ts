import type { CallSite } from "../../system/call_site.ts";
import { RsconsError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import type { Action, Param, Task } from "../types.ts";
import type { Patterns } from "./skipping/file_contents.ts";

export interface Dependency {
  name: string;
  site?: CallSite;
}

/** All that the declarations of one task add up to. */
export class TaskDeclaration {
  description?: string;
  autoconf = true;
  /** Its action chooses what to build, so nothing is built before it. */
  buildsItself = false;
  /** Its `depends` run side by side. */
  parallel = false;
  readonly inputs: Patterns[] = [];
  readonly outputs: Patterns[] = [];
  readonly depends: Dependency[] = [];
  readonly params: Map<string, Param> = new Map();
  /** Parameters that rscons has added since its first release, unless the script has declared its own of that name. */
  readonly addedParams: Set<string> = new Set();
  readonly actions: { action: Action; site?: CallSite }[] = [];
  /** What `task` and `getTask` return. */
  handle?: Task;

  constructor(readonly name: string) {}

  /** Declares a parameter of rscons's own, which must not change what a script that does not know it does. */
  addParam(param: Param): void {
    this.params.set(param.name, param);
    this.addedParams.add(param.name);
  }

  /** Its namespace, with the closing colon; empty at the top. */
  get scope(): string {
    return this.name.slice(0, this.name.lastIndexOf(":") + 1);
  }
}

/** What a name may stand for inside a namespace, innermost first. */
function fullNames(name: string, scope: string): string[] {
  const parts = scope.split(":").slice(0, -1);
  return [...parts.map((_, i) => [...parts.slice(0, parts.length - i), name].join(":")), name];
}

/** A project's tasks, in the order declared. */
export class TaskTable {
  readonly all: Map<string, TaskDeclaration> = new Map();
  /** The namespace whose body is running, with the closing colon. */
  openScope = "";

  declare(name: string): TaskDeclaration {
    if (!this.all.has(name)) this.all.set(name, new TaskDeclaration(name));
    return this.all.get(name)!;
  }

  unknown(name: string, scope = ""): string {
    const namespace = `${name.replace(/:\*$/, "")}:`;
    const members = [...this.all.keys()].filter((known) => known.startsWith(namespace));
    if (members.length > 0) return `Unknown task '${name}'. That namespace holds ${members.join(", ")}.`;
    const inner = [...this.all.keys()].find((known) => known.endsWith(`:${name}`));
    if (inner !== undefined) return `Unknown task '${name}'. Did you mean '${inner}'?`;
    const near = [...this.all.keys()].map((known) => known.startsWith(scope) ? known.slice(scope.length) : known);
    return `Unknown task '${name}'.${didYouMean(name, near) || " `rscons -AT` lists the tasks."}`;
  }

  /** The task that a name stands for in a namespace. It is `unless` only if it can be no other. */
  get(name: string, scope: string, unless?: TaskDeclaration): TaskDeclaration {
    const found = fullNames(name, scope).map((full) => this.all.get(full)).filter((task) => task !== undefined);
    if (found.length === 0) throw new RsconsError(this.unknown(name, scope));
    return found.find((task) => task !== unless) ?? found[0];
  }

  /** The tasks that one task means by a name, or by "namespace:*". */
  resolve(name: string, from: TaskDeclaration): TaskDeclaration[] {
    if (!name.endsWith(":*")) return [this.get(name, from.scope, from)];
    const tasks = [...this.all.values()];
    for (const scope of fullNames(name.slice(0, -1), from.scope)) {
      const members = tasks.filter((task) => task.scope === scope);
      if (members.length > 0) return members.filter((task) => task !== from);
    }
    const patterns = tasks.filter((task) => task.scope).map((task) => `${task.scope}*`);
    throw new RsconsError(`No task matches '${name}'.${didYouMean(name, patterns)}`);
  }
}
