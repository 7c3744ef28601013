import { describeCallSite } from "../system/call_site.ts";
import { Interrupted, RsconsError, UsageError } from "../system/errors.ts";

/** Anything thrown, as `file:line: message` where it leads to the script, and with no stack. */
export function describeError(thrown: unknown, root: string): string {
  if (!(thrown instanceof Error)) {
    return `The script threw ${typeof thrown === "string" ? JSON.stringify(thrown) : Deno.inspect(thrown)}.`;
  }
  const own = thrown instanceof RsconsError;
  const blameless = thrown instanceof UsageError || thrown instanceof Interrupted;
  const location = blameless ? undefined : (own ? thrown.location : undefined) ?? describeCallSite(thrown, root);
  const message = own || (thrown.name === "Error" && thrown.message) ? thrown.message : String(thrown);
  const cause = !own && thrown.cause instanceof Error ? `\n  Caused by ${thrown.cause}` : "";
  const stack = Deno.env.get("RSCONS_STACK") ? `\n${thrown.stack}` : "";
  return `${location ? `${location}: ` : ""}${message}${cause}${stack}`;
}
