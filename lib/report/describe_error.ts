import { Interrupted, RsconsError, UsageError } from "../system/errors.ts";
import { describePlace } from "../system/place.ts";

/** Anything thrown, as `file:line: message` where it leads to the script, and with no stack. */
export function describeError(thrown: unknown, root: string): string {
  if (!(thrown instanceof Error)) {
    return `The script threw ${typeof thrown === "string" ? JSON.stringify(thrown) : Deno.inspect(thrown)}.`;
  }
  const own = thrown instanceof RsconsError;
  const blameless = thrown instanceof UsageError || thrown instanceof Interrupted;
  const place = blameless ? undefined : (own ? thrown.place : undefined) ?? describePlace(thrown, root);
  const message = own || (thrown.name === "Error" && thrown.message) ? thrown.message : String(thrown);
  const cause = !own && thrown.cause instanceof Error ? `\n  Caused by ${thrown.cause}` : "";
  const stack = Deno.env.get("RSCONS_STACK") ? `\n${thrown.stack}` : "";
  return `${place ? `${place}: ` : ""}${message}${cause}${stack}`;
}
