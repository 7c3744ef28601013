import type { Vars, VarValue } from "../types.ts";
import { Literal } from "./expander.ts";
import { copyValue } from "./values.ts";

/** A value that a view holds. A list that was only read is a copy, and `original` tells whether it has been changed. */
export interface OwnValue {
  value: VarValue;
  original?: readonly string[];
}

interface Base {
  names(): string[];
  lookUp(name: string): VarValue | Literal;
}

export function isChanged({ value, original }: OwnValue): boolean {
  const list = value as readonly string[];
  return !original || list.length !== original.length || list.some((word, i) => word !== original[i]);
}

/** Variables that read through to `base`, and keep every change, also one inside a list, in `own`. */
export function varsView(base: Base, own: Map<string, OwnValue>): Vars {
  const get = (name: string | symbol): VarValue => {
    if (typeof name === "symbol") return undefined;
    const held = own.get(name);
    if (held && isChanged(held)) return held.value;
    const value = base.lookUp(name);
    if (value instanceof Literal) return name === "_SOURCES" ? [...value.words] : value.words[0];
    if (!Array.isArray(value)) return value;
    if (held && !isChanged({ value, original: held.original })) return held.value;
    own.set(name, { value: [...value], original: [...value] });
    return own.get(name)!.value;
  };
  const set = (name: string | symbol, value: VarValue): boolean => {
    own.set(String(name), { value: copyValue(String(name), value) });
    return true;
  };
  return new Proxy({} as Vars, {
    get: (_, name) => get(name),
    set: (_, name, value) => set(name, value),
    deleteProperty: (_, name) => set(name, undefined),
    has: (_, name) => get(name) !== undefined,
    ownKeys: () => [...new Set([...base.names(), ...own.keys()])],
    getOwnPropertyDescriptor: (_, name) => {
      const value = get(name);
      return value === undefined ? undefined : { value, writable: true, enumerable: true, configurable: true };
    },
  });
}
