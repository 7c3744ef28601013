import type { Builder } from "../types.ts";

const builtInBuilders = new WeakSet<Builder>();

export function builtIn(builder: Builder): Builder {
  builtInBuilders.add(builder);
  return builder;
}

export function isBuiltIn(builder: Builder): boolean {
  return builtInBuilders.has(builder);
}
