// The standard library's `unicodeWidth` does not load from the package that we have it in.
// They are functions since such patterns are slow to make, and most runs need neither.
const zeroWidth = (): RegExp => /[\p{M}\p{Cf}]/u;
const wide = (): RegExp =>
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}\p{Emoji_Presentation}]/u;

function columnsOf(char: string): number {
  return char < "\x7f" ? 1 : zeroWidth().test(char) ? 0 : wide().test(char) ? 2 : 1;
}

/** The columns that a text takes on a terminal. */
export function widthOf(text: string): number {
  return [...text].reduce((width, char) => width + columnsOf(char), 0);
}

function leading(chars: string[], columns: number): string[] {
  const end = chars.findIndex((char) => (columns -= columnsOf(char)) < 0);
  return end < 0 ? chars : chars.slice(0, end);
}

/** One line of at most `columns`. It is cut in the middle, since a path's end says the most. */
export function fit(text: string, columns: number): string {
  const line = text.replace(/\p{Cc}/gu, "?");
  if (widthOf(line) <= columns) return line;
  if (columns < 4) return leading([...line], columns).join("");
  const head = leading([...line], Math.floor((columns - 3) / 3)).join("");
  return `${head}...${leading([...line].reverse(), columns - 3 - widthOf(head)).reverse().join("")}`;
}
