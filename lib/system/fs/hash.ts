// A fast 64-bit hash that guards against accidents, not against crafted collisions. Its rounds are those of MurmurHash3
// (x86, 128 bits) but for one constant, and its finish is its own, so no other program gives these values. They are
// stored in the journal and in the list of installed files, and must never change.
// Web Crypto is asynchronous, and node:crypto costs as much to load as a whole build with nothing to do.

/** Two signed 32-bit words. */
export interface Digest {
  readonly high: number;
  readonly low: number;
}

const { imul } = Math;
const C1 = 0x239b961b, C2 = 0xab0e9789 | 0, C3 = 0x38b34ae5, C4 = 0xa1e38b93 | 0;
const lanes = new Int32Array(4);
const chunk = new Uint8Array(1 << 16);
const chunkWords = new Int32Array(chunk.buffer);
const encoder = new TextEncoder();

function absorb(words: Int32Array, start: number, end: number): void {
  let a = lanes[0], b = lanes[1], c = lanes[2], d = lanes[3], k = 0;
  for (let i = start; i < end; i += 4) {
    k = imul(words[i], C1);
    a ^= imul(k << 15 | k >>> 17, C2);
    a = imul((a << 19 | a >>> 13) + b | 0, 5) + 0x561ccd1b | 0;
    k = imul(words[i + 1], C2);
    b ^= imul(k << 16 | k >>> 16, C3);
    b = imul((b << 17 | b >>> 15) + c | 0, 5) + 0x0bcaa747 | 0;
    k = imul(words[i + 2], C3);
    c ^= imul(k << 17 | k >>> 15, C4);
    c = imul((c << 15 | c >>> 17) + d | 0, 5) + 0x16cd1c35 | 0;
    k = imul(words[i + 3], C4);
    d ^= imul(k << 18 | k >>> 14, C1);
    d = imul((d << 13 | d >>> 19) + a | 0, 5) + 0x32ac3b17 | 0;
  }
  lanes[0] = a, lanes[1] = b, lanes[2] = c, lanes[3] = d;
}

/** Spreads every bit of a word over the whole word. */
export function avalanche(word: number): number {
  word = Math.imul(word ^ word >>> 16, 0x85ebca6b);
  word = Math.imul(word ^ word >>> 13, 0xc2b2ae35);
  return word ^ word >>> 16;
}

function absorbChunk(length: number): void {
  const padded = length + 15 & ~15;
  chunk.fill(0, length, padded);
  absorb(chunkWords, 0, padded >> 2);
}

function finish(length: number): Digest {
  const sum = (lanes[0] ^ length) + lanes[1] + lanes[2] + lanes[3] | 0;
  return {
    high: avalanche(sum) + avalanche(lanes[2] + sum | 0) + avalanche(lanes[3] ^ length) | 0,
    low: avalanche(lanes[1] + sum | 0) + avalanche(lanes[3] + sum | 0) + avalanche(lanes[2] ^ length) | 0,
  };
}

export function hashWords(words: Int32Array, start = 0, end = words.length): Digest {
  lanes.fill(0);
  const whole = end - (end - start & 3);
  absorb(words, start, whole);
  for (let i = 0; i < 4; i++) chunkWords[i] = whole + i < end ? words[whole + i] : 0;
  absorb(chunkWords, 0, 4);
  return finish(end - start);
}

export function hashFile(path: string, seed: number): Digest {
  const file = Deno.openSync(path);
  try {
    lanes.fill(seed);
    let total = 0, filled = 0;
    for (let count; (count = file.readSync(filled ? chunk.subarray(filled) : chunk)) !== null;) {
      total += count;
      filled += count;
      if (filled === chunk.length) {
        absorbChunk(filled);
        filled = 0;
      }
    }
    absorbChunk(filled);
    return finish(total);
  } finally {
    file.close();
  }
}

export function hashText(text: string): Digest {
  lanes.fill(-1);
  const bytes = encoder.encode(text);
  for (let at = 0; at < bytes.length; at += chunk.length) {
    const part = bytes.subarray(at, at + chunk.length);
    chunk.set(part);
    absorbChunk(part.length);
  }
  return finish(bytes.length);
}

export function hex(high: number, low: number): string {
  return (high >>> 0).toString(16).padStart(8, "0") + (low >>> 0).toString(16).padStart(8, "0");
}

/** Sixteen hexadecimal digits that stand for a text. */
export function fingerprint(text: string): string {
  const { high, low } = hashText(text);
  return hex(high, low);
}
