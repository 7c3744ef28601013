// The lists of arguments and of variables that `posix_spawn` takes: pointers to C strings, ended by a null. A pointer is
// two words here, since a bigint for each would cost more than all the rest.
import type { Calls } from "./calls.ts";

const encoder = new TextEncoder(), NO_POINTERS = new Uint32Array(0);

/** Memory for one list, used again for the next. */
export class CStrings {
  #bytes = new Uint8Array(0);
  #address = 0;
  #pointers = NO_POINTERS;

  /** The list of the strings at `first`, and then `texts`. Undefined if a text holds a NUL. */
  list(texts: readonly string[], first: Uint32Array = NO_POINTERS): Uint32Array | undefined {
    const text = texts.length > 0 ? `${texts.join("\0")}\0` : "", end = first.length + 2 * texts.length;
    // A character takes up to three bytes.
    if (this.#bytes.length < text.length * 3) {
      this.#bytes = new Uint8Array(text.length * 6);
      this.#address = Number(Deno.UnsafePointer.value(Deno.UnsafePointer.of(this.#bytes)));
    }
    if (this.#pointers.length < end + 2) this.#pointers = new Uint32Array(2 * end + 2);
    const bytes = this.#bytes, pointers = this.#pointers, { written } = encoder.encodeInto(text, bytes);
    pointers.set(first);
    let at = 0;
    for (let i = first.length; i < end; i += 2, at = bytes.indexOf(0, at) + 1) {
      pointers[i] = this.#address + at;
      pointers[i + 1] = (this.#address + at) / 2 ** 32;
    }
    pointers[end] = pointers[end + 1] = 0;
    return at === written ? pointers : undefined;
  }
}

/** This process's environment, read where C keeps it: a script may change it at any time, and copying it is slow. */
export class InheritedEnvironment {
  /** The last answer. glibc never changes or frees the text of a variable, so its address stands for it. */
  #last?: { place: bigint; list: Uint32Array; replaced: string; kept: Uint32Array };

  constructor(private readonly calls: Calls) {}

  /** The addresses of the variables that have none of these names. */
  without(names: readonly string[]): Uint32Array {
    const place = this.calls.environ.getBigUint64(), replaced = names.join("="), last = this.#last;
    if (place === 0n) return NO_POINTERS;
    const view = new Deno.UnsafePointerView(this.calls.environ.getPointer()!);
    if (last?.place === place && last.replaced === replaced && holds(view, last.list)) return last.kept;
    const kept: bigint[] = [];
    let count = 0;
    for (let pointer; (pointer = view.getPointer(8 * count)) !== null; count++) {
      const [name] = Deno.UnsafePointerView.getCString(pointer).split("=", 1);
      if (!names.includes(name)) kept.push(view.getBigUint64(8 * count));
    }
    const list = new Uint32Array(view.getArrayBuffer(8 * count + 8)).slice();
    this.#last = { place, list, replaced, kept: new Uint32Array(BigUint64Array.from(kept).buffer) };
    return this.#last.kept;
  }
}

/** It reads nothing past the first difference, so never past the end of a list that has become shorter. */
function holds(view: Deno.UnsafePointerView, list: Uint32Array): boolean {
  const now = new Uint32Array(view.getArrayBuffer(list.byteLength));
  for (let i = 0; i < list.length; i++) if (now[i] !== list[i]) return false;
  return true;
}
