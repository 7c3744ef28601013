import { Expander } from "../../lib/env/vars/expander.ts";

/** An expander that knows only these variables. */
export function expanderOf(vars): Expander {
  return new Expander({
    lookUp: (name) => Object.hasOwn(vars, name) ? vars[name] : undefined,
    call: (value) => value({ vars }),
    rooted: (path) => path,
  });
}
