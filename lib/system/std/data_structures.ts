import { BinaryHeap as StdBinaryHeap } from "npm:deno-std@1.3.1/data_structures/binary_heap.js";

/** The item that `compare` sorts first is on top. */
export interface BinaryHeap<T> {
  readonly length: number;
  peek(): T | undefined;
  pop(): T | undefined;
  push(item: T): number;
}

export const BinaryHeap = StdBinaryHeap as unknown as new <T>(compare: (a: T, b: T) => number) => BinaryHeap<T>;
