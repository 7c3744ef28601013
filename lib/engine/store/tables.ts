import { hashWords } from "../../system/fs/hash.ts";

/** A frame begins with two words of checksum, the bytes of its paths and of its texts, and its number of words. */
export const FRAME_HEAD = 5;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Each step adds two small frames, and fresh memory for each would cost more than filling it. */
const smallFrame = new Int32Array(2048);

const joined = (strings: readonly string[], from: number): string =>
  from < strings.length ? `${strings.slice(from).join("\0")}\0` : "";

/** A journal's content in memory, and its conversion to and from frames. */
export class Tables {
  paths: string[] = [];
  texts: string[] = [];
  /** Word 0 is unused, so that an offset of 0 can mean "none". */
  words: Int32Array = new Int32Array(1024);
  length = 1;
  /** Splits the paths of the first frame, where the reader has a cheaper way than making each anew. */
  splitFirstPaths?: (text: string) => string[];

  reserve(count: number): void {
    if (this.length + count <= this.words.length) return;
    const words = new Int32Array(Math.ceil((this.length + count) * 1.5));
    words.set(this.words.subarray(0, this.length));
    this.words = words;
  }

  /** A frame, valid until the next, with all that the tables hold from these positions on, after `lead` free words. */
  frame(path: number, text: number, word: number, lead = 0): Uint8Array {
    const paths = joined(this.paths, path), texts = joined(this.texts, text), count = this.length - word;
    // A character takes up to three bytes.
    const most = lead + FRAME_HEAD + paths.length + texts.length + count;
    const frame = most <= smallFrame.length ? smallFrame : new Int32Array(most), start = (lead + FRAME_HEAD) * 4;
    const pathBytes = paths ? encoder.encodeInto(paths, new Uint8Array(frame.buffer, start)).written : 0;
    const textBytes = texts ? encoder.encodeInto(texts, new Uint8Array(frame.buffer, start + pathBytes)).written : 0;
    const wordsAt = lead + FRAME_HEAD + (pathBytes + textBytes + 3 >> 2), end = wordsAt + count;
    const bytes = new Uint8Array(frame.buffer, 0, end * 4).fill(0, start + pathBytes + textBytes, wordsAt * 4);
    frame[lead + 2] = pathBytes, frame[lead + 3] = textBytes, frame[lead + 4] = count;
    frame.set(this.words.subarray(word, this.length), wordsAt);
    const checksum = hashWords(frame, lead + 2, end);
    frame[lead] = checksum.high, frame[lead + 1] = checksum.low;
    return bytes;
  }

  /** Takes the frame at `at` and returns its end, or returns `at` if no whole frame is there. */
  absorb(data: Int32Array, at: number): number {
    if (at + FRAME_HEAD > data.length) return at;
    const pathBytes = data[at + 2] >>> 0, textBytes = data[at + 3] >>> 0, count = data[at + 4] >>> 0;
    const wordsAt = at + FRAME_HEAD + Math.ceil((pathBytes + textBytes) / 4), end = wordsAt + count;
    if (end > data.length) return at;
    const checksum = hashWords(data, at + 2, end);
    if (checksum.high !== data[at] || checksum.low !== data[at + 1]) return at;
    const extended = (table: string[], from: number, length: number): string[] => {
      if (length === 0) return table;
      const bytes = new Uint8Array(data.buffer, (at + FRAME_HEAD) * 4 + from, length - 1);
      const text = decoder.decode(bytes), isFirst = table === this.paths && table.length === 0;
      const more = isFirst && this.splitFirstPaths ? this.splitFirstPaths(text) : text.split("\0");
      if (table.length === 0) return more;
      for (const each of more) table.push(each);
      return table;
    };
    this.paths = extended(this.paths, 0, pathBytes);
    this.texts = extended(this.texts, pathBytes, textBytes);
    // The first frame is most of a journal, and stays where it was read. Later ones move down behind it.
    if (this.length === 1) {
      this.words = new Int32Array(data.buffer, (wordsAt - 1) * 4, (data.buffer.byteLength >> 2) - wordsAt + 1);
      this.words[0] = 0;
    } else {
      this.reserve(count);
      this.words.set(data.subarray(wordsAt, end), this.length);
    }
    this.length += count;
    return end;
  }
}
