import { stderr, stdout } from "../../system/output.ts";

/** It steps aside for the erasing: from the top left corner, tmux would move the whole screen into its history. */
const ERASE_BELOW = "\x1b[K\x1b[C\x1b[J\x1b[D";
const ERASE_LINE = "\x1b[2K", NO_WRAP = "\x1b[?7l", WRAP = "\x1b[?7h";
const CONSOLE_METHODS = ["log", "info", "debug", "warn", "error", "table", "dir"] as const;

export function terminalSize(): { columns: number; rows: number } {
  try {
    const size = Deno.consoleSize();
    if (size.columns > 0 && size.rows > 0) return size;
  } catch {
    // A terminal that does not know its size gets the classic one.
  }
  return { columns: 80, rows: 24 };
}

/**
 * Lines at the foot of the terminal that give way to all other output. The cursor rests on an empty line above them,
 * so nothing else is ever erased: not after a resize, nor when something writes to the terminal behind our back.
 */
export class StatusArea {
  #shown = false;
  /** Other output may have left the cursor inside a line. */
  #disturbed = true;
  readonly #restore: (() => void)[] = [];

  constructor() {
    const giveWay = (): void => this.#erase();
    stdout.beforeWrite = stderr.beforeWrite = giveWay;
    for (const name of CONSOLE_METHODS) {
      const original = console[name] as (...args: unknown[]) => void;
      console[name] = (...args: unknown[]): void => (giveWay(), original(...args));
      this.#restore.push(() => console[name] = original);
    }
  }

  draw(lines: readonly string[]): void {
    if (lines.length === 0) return this.#erase();
    const body = lines.map((line) => `\n\r${ERASE_LINE}${line}`).join("");
    this.#write(`${this.#freshLine()}${NO_WRAP}${body}${WRAP}${ERASE_BELOW}\x1b[${lines.length}A\r`);
    this.#shown = true;
  }

  /** Leaves the cursor at the start of an empty line. */
  close(): void {
    this.#erase();
    this.#write(this.#freshLine());
    stdout.beforeWrite = stderr.beforeWrite = undefined;
    for (const restore of this.#restore) restore();
  }

  /** A row of spaces wraps only if the line already holds something. */
  #freshLine(): string {
    const text = this.#disturbed ? `${" ".repeat(terminalSize().columns)}\r\x1b[K` : "";
    this.#disturbed = false;
    return text;
  }

  #erase(): void {
    if (this.#shown) this.#write(ERASE_BELOW);
    this.#shown = false;
    this.#disturbed = true;
  }

  #write(text: string): void {
    const { beforeWrite } = stdout;
    stdout.beforeWrite = undefined;
    stdout.write(text);
    stdout.beforeWrite = beforeWrite;
  }
}
