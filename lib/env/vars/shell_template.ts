import { RsconsError } from "../../system/errors.ts";
import { platform } from "../../system/platform.ts";
import { splitWords } from "../../system/process/shell_words.ts";
import type { Expander } from "./expander.ts";

const REFERENCE = /\$\$\{|\$\{([^{}]+)\}/y;
/** Expanded as one, since a library's path takes no prefix. */
const LIBRARIES = /\$\{\w*LINKPREFIX\}\$\{LIBS\}/y;
const HERE_DOCUMENT = /<<(-?)[ \t]*((?:'[^'\n]*'|"[^"\n]*"|\\.|[^\s;&|<>()`'"\\])+)/y;
const ENDS_WORD = /[\s;&|<>()]/;

/** What is open around a place in the line. `<<` is a here-document, and `<<'` one whose delimiter is quoted. */
type Context = "(" | "`" | '"' | "'" | "<<" | "<<'";

interface HereDocument {
  delimiter: string;
  context: "<<" | "<<'";
  stripsTabs: boolean;
}

/**
 * Expands a line for the shell, so that each value reaches the program as the text that it is. Outside quotes a list
 * multiplies the word around it; inside them its words are joined by spaces.
 */
export function expandShellLine(template: string, expander: Expander): string {
  return new ShellLine(template, expander).expand();
}

class ShellLine {
  #at = 0;
  #line = "";
  /** The choices for each piece of the word being read. */
  #word: (readonly string[])[] = [];
  readonly #open: Context[] = [];
  /** Those announced and not yet ended, in order. */
  readonly #documents: HereDocument[] = [];

  constructor(private readonly template: string, private readonly expander: Expander) {}

  expand(): string {
    while (this.#at < this.template.length) {
      const libraries = this.#match(LIBRARIES), reference = libraries ?? this.#match(REFERENCE);
      if (!reference) this.#readText();
      else if (libraries) this.#insert("LIBS", this.expander.words(libraries[0]));
      else if (reference[1] === undefined) this.#word.push(["${"]);
      else this.#insert(reference[1], this.expander.variable(reference[1]));
    }
    this.#endWord("");
    return this.#line;
  }

  /** Undefined where the shell reads commands. */
  get #quote(): Context | undefined {
    const context = this.#open.at(-1);
    return context === "(" || context === "`" ? undefined : context;
  }

  #match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.template);
    if (match) this.#at = pattern.lastIndex;
    return match;
  }

  #endWord(separator: string): void {
    this.#line += this.expander.product(this.#word, this.template).join(" ") + separator;
    this.#word = [];
  }

  #insert(name: string, words: readonly string[] | undefined): void {
    const quote = this.#quote;
    if (!words && !quote) return;
    const choices = quote ? [quoted((words ?? []).join(" "), quote)] : words!.map(platform.quote);
    const { delimiter } = this.#documents[0] ?? {};
    if (quote?.startsWith("<<") && choices[0].split("\n").includes(delimiter)) {
      throw new RsconsError(`The variable ${name} has the line ${delimiter}, which would end its here-document.`);
    }
    // In a here-document, bash joins a line that ends in a backslash even inside single quotes.
    const joins = this.#open.includes("<<") && (quote ?? "'") === "'";
    this.#word.push(choices.map((text) => this.#throughBackquotes(joins ? text.replaceAll("\\\n", "\\''\n") : text)));
  }

  /** The shell takes a level of backslashes off before it reads what stands between backquotes. */
  #throughBackquotes(text: string): string {
    const at = this.#open.indexOf("`");
    return at < 0 ? text : text.replace(this.#open[at - 1] === '"' ? /["\\$`]/g : /[\\$`]/g, "\\$&");
  }

  #readText(): void {
    const quote = this.#quote, open = this.#open;
    if (platform.windows) return this.#readForWindows();
    if (!quote && this.#readSyntax()) return;
    const char = this.template[this.#at++];
    if (char === "\n" && (!quote || quote.startsWith("<<"))) return this.#startLine();
    if (char === quote) open.pop();
    if (char === quote || quote === "'" || quote === "<<'") return void this.#word.push([char]);
    if (char === "\\") return void this.#word.push([this.#escapeSequence()]);
    if (char === "$" && this.#match(/\(/y)) return open.push("("), this.#endWord("$(");
    // A value that follows the shell's own variable must not lengthen its name.
    const name = char === "$" && this.#match(/\w+(?=\$\{)/y);
    if (name) return void this.#word.push([`\${${name[0]}}`]);
    if (char === (open.at(-1) === "(" ? ")" : open.at(-1))) open.pop();
    else if (char === "`" || (!quote && "('\"".includes(char))) open.push(char as Context);
    if (char === "`" || (!quote && ENDS_WORD.test(char))) this.#endWord(char);
    else this.#word.push([char]);
  }

  /** A backslash takes the next character along, but leaves a reference to be expanded. */
  #escapeSequence(): string {
    const next = this.#match(/(?!\$\$?\{)[^]/y);
    if (next) return `\\${next[0]}`;
    return this.template.startsWith("${", this.#at) ? this.#throughBackquotes("\\\\") : "\\";
  }

  /** Passes over a comment or the announcement of a here-document, in which quotes open nothing. */
  #readSyntax(): boolean {
    const comment = this.#word.length === 0 && this.#match(this.#open.includes("`") ? /#[^\n`]*/y : /#.*/y);
    // Before `))`, `<<` shifts bits.
    const plain = comment || this.#match(/<<<|<<(?=[^\n]*\)\))/y);
    if (plain) return this.#endWord(plain[0]), true;
    const document = this.#match(HERE_DOCUMENT);
    if (!document) return false;
    const [text, dash, word] = document, [delimiter = ""] = splitWords(word);
    this.#documents.push({ delimiter, context: delimiter === word ? "<<" : "<<'", stripsTabs: dash !== "" });
    return this.#endWord(text), true;
  }

  /** Enters the next here-document, and leaves it at its delimiter. */
  #startLine(): void {
    this.#endWord("\n");
    for (let document; (document = this.#documents[0]);) {
      if (!this.#quote) this.#open.push(document.context);
      const start = this.#at, [line] = this.#match(/[^\n]*\n?/y)!;
      if ((document.stripsTabs ? line.replace(/^\t+/, "") : line).replace(/\n$/, "") !== document.delimiter) {
        return void (this.#at = start);
      }
      this.#line += line;
      this.#open.pop();
      this.#documents.shift();
    }
  }

  /** cmd.exe knows only double quotes. */
  #readForWindows(): void {
    const char = this.template[this.#at++];
    if (char === '"' && this.#open.pop() === undefined) this.#open.push(char);
    if (!this.#quote && ENDS_WORD.test(char)) this.#endWord(char);
    else this.#word.push([char]);
  }
}

function quoted(text: string, quote: Context): string {
  if (platform.windows) return `"${platform.quote(text)}"`;
  if (quote === "<<'") return text;
  if (quote === "'") return text.replaceAll("'", "'\\''");
  return text.replace(quote === '"' ? /["\\$`]/g : /[\\$`]/g, "\\$&");
}
