// What to do next, for errors that arise where too little is known to say it.
import { camelCase } from "../env/stray_members.ts";
import { UsageError } from "../system/errors.ts";
import { findOption } from "./options/table.ts";
import * as api from "../script/api.ts";

function onUnknownParameter(spelling: string): string | undefined {
  return findOption(spelling) && `${spelling} is an option of rscons; put it before the first task.`;
}

function onUndefinedName(name: string): string | undefined {
  if (name === "require") return "The script is an ES module: use `import`.";
  const exported = camelCase(name);
  if (Object.hasOwn(api, exported)) return `Import it: import { ${exported} } from "rscons";`;
  if (!/^(prefix|(bin|lib|include|data)dir|[A-Z_][A-Z\d_]+)$/.test(name)) return undefined;
  return `If \${${name}} is meant as a build variable, write it in ordinary quotes, not in backquotes.`;
}

export function adviceOn(thrown: unknown): string | undefined {
  const parameter = thrown instanceof UsageError && /^Unknown parameter '(--.+?)'/.exec(thrown.message)?.[1];
  if (parameter) return onUnknownParameter(parameter);
  const name = thrown instanceof ReferenceError && /^(\w+) is not defined$/.exec(thrown.message)?.[1];
  return name ? onUndefinedName(name) : undefined;
}
