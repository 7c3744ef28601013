import { platform } from "../system/platform.ts";
import type { Expander } from "./expander.ts";

const PIECE = /\$\$\{|\$\{([^{}]+)\}|\$\(|\\[^$]|\\\$(?!\$?\{)|[^]/g;

/**
 * Expands a line for the shell, so that each value reaches the program as the text that it is. Outside quotes a list
 * multiplies the word around it; inside them its words are joined by spaces.
 */
export function expandShellLine(template: string, expander: Expander): string {
  let line = "", word: (readonly string[])[] = [];
  /** The quotes and parentheses that are open. */
  const open: string[] = [];
  const endWord = (): void => {
    line += expander.product(word, template).join(" ");
    word = [];
  };
  for (const [piece, name] of template.matchAll(PIECE)) {
    const quote = open.at(-1) === "(" ? undefined : open.at(-1);
    if (name !== undefined) {
      const words = expander.variable(name);
      if (quote) word.push([escaped((words ?? []).join(" "), quote)]);
      else if (words) word.push(words.map(platform.quote));
    } else if (piece === "$${") {
      word.push(["${"]);
    } else if (quote === "'" ? piece.endsWith("'") : piece === quote) {
      open.pop();
      word.push([piece]);
    } else if (quote ? quote === '"' && piece === "$(" : /^(\$\(|[\s;&|<>()`])$/.test(piece)) {
      if (piece.endsWith("(")) open.push("(");
      else if (piece === ")") open.pop();
      endWord();
      line += piece;
    } else {
      if (!quote && (piece === '"' || (piece === "'" && !platform.windows))) open.push(piece);
      word.push([piece]);
    }
  }
  endWord();
  return line;
}

function escaped(text: string, quote: string): string {
  if (platform.windows) return `"${platform.quote(text)}"`;
  return quote === "'" ? text.replaceAll("'", "'\\''") : text.replace(/["\\$`]/g, "\\$&");
}
