/** A number for each file's id or each step's index, 0 by default. It takes a fraction of the time of a `Map`. */
export class NumberTable {
  values: Int32Array = new Int32Array(1024);

  get(index: number): number {
    return index < this.values.length ? this.values[index] : 0;
  }

  set(index: number, value: number): number {
    if (index >= this.values.length) {
      const values = new Int32Array(index * 4);
      values.set(this.values);
      this.values = values;
    }
    return this.values[index] = value;
  }
}
