// Fills in the templates of CMake, Meson and autoconf. All bytes but those of the placeholders come through unchanged.
import { RsconsError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { isDefined, textOf, type Value } from "./values.ts";

const DIRECTIVE = /^([ \t]*#[ \t]*)(cmakedefine01|cmakedefine|mesondefine|undef)[ \t]+(\w+)(.*)$/s;
const PLACEHOLDER = /@([A-Za-z_]\w*)@/g;
/** CMake's other spelling counts only in its own directive: elsewhere it is a shell's or pkg-config's. */
const CMAKE_PLACEHOLDER = /@([A-Za-z_]\w*)@|\$\{([A-Za-z_]\w*)\}/g;

/** Turns a file into a string with a character for each unit of its encoding, and back, with no loss. */
interface Encoding {
  /** The length of its byte-order mark, in characters. */
  markLength: number;
  decode(bytes: Uint8Array): string;
  encode(text: string): Uint8Array;
  /** A value as it stands in a decoded file. */
  embed(text: string): string;
}

function characters(count: number, unitAt: (index: number) => number): string {
  let text = "";
  for (let i = 0; i < count; i++) text += String.fromCharCode(unitAt(i));
  return text;
}

/** For UTF-8, Latin-1 and every other encoding that extends ASCII. Values are written in UTF-8. */
function bytewise(markLength: number): Encoding {
  const decode = (bytes: Uint8Array): string => characters(bytes.length, (i) => bytes[i]);
  return {
    markLength,
    decode,
    encode: (text) => Uint8Array.from(text, (character) => character.charCodeAt(0)),
    embed: (text) => decode(new TextEncoder().encode(text)),
  };
}

function utf16(littleEndian: boolean): Encoding {
  return {
    markLength: 1,
    decode(bytes) {
      const view = new DataView(bytes.buffer, bytes.byteOffset);
      return characters(bytes.length / 2, (i) => view.getUint16(i * 2, littleEndian));
    },
    encode(text) {
      const view = new DataView(new ArrayBuffer(text.length * 2));
      for (let i = 0; i < text.length; i++) view.setUint16(i * 2, text.charCodeAt(i), littleEndian);
      return new Uint8Array(view.buffer);
    },
    embed: (text) => text,
  };
}

function encodingOf(bytes: Uint8Array): Encoding {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, i) => bytes[i] === byte);
  if (bytes.length % 2 === 0 && (startsWith(0xff, 0xfe) || startsWith(0xfe, 0xff))) return utf16(bytes[0] === 0xff);
  return bytewise(startsWith(0xef, 0xbb, 0xbf) ? 3 : 0);
}

/** `textFor` gives the text of a name's value, and notes the mistake if it has none. */
function fillLine(line: string, values: ReadonlyMap<string, Value>, textFor: (name: string) => string): string {
  const fill = (text: string, pattern = PLACEHOLDER): string =>
    text.replace(pattern, (_, name: string | undefined, other: string) => textFor(name ?? other));
  const [, hash, directive, name, rest] = DIRECTIVE.exec(line) ?? [];
  if (directive === undefined || (directive === "undef" && !values.has(name))) return fill(line);
  const value = values.get(name);
  if (directive === "cmakedefine01") {
    return `${hash}define ${name} ${isDefined(value) && textOf(value) !== "0" ? 1 : 0}${fill(rest)}`;
  }
  if (directive === "cmakedefine") {
    return isDefined(value) ? `${hash}define ${name}${fill(rest, CMAKE_PLACEHOLDER)}` : `/* #undef ${name} */`;
  }
  if (!isDefined(value)) return `/* #undef ${name} */${fill(rest)}`;
  return `${hash}define ${name}${value === "" ? "" : ` ${textFor(name)}`}${fill(rest)}`;
}

/** Throws an error that gives the line of each placeholder with no value. */
export function fillTemplate(path: string, bytes: Uint8Array, values: ReadonlyMap<string, Value>): Uint8Array {
  const encoding = encodingOf(bytes), text = encoding.decode(bytes), mistakes = new Set<string>();
  const lines = text.slice(encoding.markLength).split(/(\r\n|\r|\n)/).map((line, index) =>
    fillLine(line, values, (name) => {
      const value = values.get(name);
      if (isDefined(value)) return encoding.embed(textOf(value));
      const hint = values.has(name) ? ' For an empty one, give "".' : didYouMean(name, values.keys());
      mistakes.add(`${path}:${index / 2 + 1}: @${name}@ has no value.${hint}`);
      return "";
    })
  );
  if (mistakes.size > 0) throw new RsconsError([...mistakes].join("\n"));
  return encoding.encode(text.slice(0, encoding.markLength) + lines.join(""));
}
