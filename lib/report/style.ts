// The standard library's colours have one switch for the whole process; here each stream has its own.
import type { Stream } from "../system/output.ts";

export type ColorMode = "off" | "auto" | "force";
export type Style = Readonly<Record<"bold" | "dim" | "red" | "green" | "cyan", (text: string) => string>>;

/** Whether a stream is a terminal that understands escape codes. */
export function isCapableTerminal(stream: Stream): boolean {
  return stream.isTerminal() && Deno.env.get("TERM") !== "dumb";
}

export function usesColor(mode: ColorMode, stream: Stream): boolean {
  return mode === "force" || (mode === "auto" && isCapableTerminal(stream) && !Deno.env.get("NO_COLOR"));
}

export function styleFor(mode: ColorMode, stream: Stream): Style {
  const colored = usesColor(mode, stream);
  const paint = (code: string) => (text: string): string => colored && text ? `\x1b[${code}m${text}\x1b[0m` : text;
  return { bold: paint("1"), dim: paint("2"), red: paint("1;31"), green: paint("32"), cyan: paint("36") };
}
