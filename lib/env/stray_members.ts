// Scripts are not type-checked before they run, and JavaScript lets `e["CC"] = "clang"` pass without effect.
import { RsconsError } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";
import type { Vars } from "./types.ts";

/** What an environment has in place of Ruby's methods and other tools' builders, where more than the case differs. */
const RENAMED = new Map([
  ["StaticLibrary", "e.Library"],
  ["Executable", "e.Program"],
  ["process", "await build()"],
  ["n_threads", "e.jobs"],
  ["builder_for", "e.stepFor"],
  ["expand_varref", "e.expandList"],
]);

export function camelCase(name: string): string {
  return name.replace(/(?<=[a-z])_([a-zA-Z])/g, (_, letter) => letter.toUpperCase());
}

function asVariable(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? `e.vars.${name}` : `e.vars[${JSON.stringify(name)}]`;
}

function adviceOn(env: { vars: Vars }, name: string): string {
  if (Object.hasOwn(env.vars, name)) return ` The variable is ${asVariable(name)}.`;
  const meant = RENAMED.get(name) ?? (camelCase(name) in env ? `e.${camelCase(name)}` : undefined);
  if (meant) return ` Use ${meant}.`;
  const builders = Object.getOwnPropertyNames(env).filter((each) => /^[A-Z]/.test(each));
  const capitalized = name.replace(/^./, (letter) => letter.toUpperCase());
  return name === capitalized || builders.includes(capitalized) ? didYouMean(name, builders) : "";
}

/** The end of an environment's prototype chain, which only a member that it lacks can reach. */
export const STRAY_MEMBERS: object = new Proxy({}, {
  get(base, name, env) {
    if (typeof name === "symbol" || name in base || !Object.hasOwn(env, "vars")) return Reflect.get(base, name, env);
    const advice = adviceOn(env, name);
    if (advice) throw new RsconsError(`An environment has no '${name}'.${advice}`);
  },
  set(base, name, value, env) {
    const isMethod = typeof value === "function" && /^\w*[a-z]\w*$/.test(String(name));
    if (typeof name === "symbol" || isMethod) return Reflect.set(base, name, value, env);
    const advice = /^[a-z]/.test(name) && adviceOn(env, name) || ` The variable is ${asVariable(name)}.`;
    throw new RsconsError(`An environment has no '${name}'.${advice}`);
  },
});
