// All that a script imports from "rscons", but for `run`.
export type { CheckContext, CheckOptions } from "../configure/types.ts";
export { phony } from "../env/phony.ts";
export type {
  Builder,
  CloneOptions,
  Environment,
  EnvOptions,
  Input,
  Language,
  Phony,
  Register,
  RunningStep,
  Setup,
  SomeVars,
  Step,
  Target,
  VarFunction,
  Vars,
  VarValue,
} from "../env/types.ts";
export * from "./building.ts";
export * from "./checks.ts";
export { defaultBuilders, defaultVars } from "./defaults.ts";
export * from "./files.ts";
export * from "./process.ts";
export { sh, type ShOptions, type ShResult } from "./sh.ts";
export { rscons } from "./subsidiary.ts";
export * from "./tasks/declare.ts";
export type * from "./types.ts";
export * from "./variants.ts";
