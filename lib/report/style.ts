import type { Stream } from "../system/output.ts";
import { bold, cyan, dim, getColorEnabled, green, type Paint, red } from "../system/std/fmt.ts";

export type ColorMode = "off" | "auto" | "force";
export type Style = Readonly<Record<"bold" | "dim" | "red" | "green" | "cyan", Paint>>;

/** Whether a stream is a terminal that understands escape codes. */
export function isCapableTerminal(stream: Stream): boolean {
  return stream.isTerminal() && Deno.env.get("TERM") !== "dumb";
}

export function usesColor(mode: ColorMode, stream: Stream): boolean {
  return mode === "force" || (mode === "auto" && isCapableTerminal(stream) && !Deno.env.get("NO_COLOR"));
}

const plain: Paint = (text) => text;

/** The standard library refuses to colour under `NO_COLOR`, which `--color=force` overrides. */
function painter(standard: Paint, code: number): Paint {
  const paint: Paint = getColorEnabled() ? standard : (text) => `\x1b[${code}m${text}\x1b[0m`;
  return (text) => text && paint(text);
}

export function styleFor(mode: ColorMode, stream: Stream): Style {
  if (!usesColor(mode, stream)) return { bold: plain, dim: plain, red: plain, green: plain, cyan: plain };
  return {
    bold: painter(bold, 1),
    dim: painter(dim, 2),
    red: painter((text) => bold(red(text)), 31),
    green: painter(green, 32),
    cyan: painter(cyan, 36),
  };
}
