/** What the gate has seen so far. A skipped test counts as a failure. */
export class Tally {
  passed = 0;
  readonly failures: string[] = [];

  /** Counts a JUnit report from `deno test`. A run that failed without a failed test counts as one failure. */
  addReport(run: string, xml: string, succeeded: boolean): void {
    const [passedBefore, failedBefore] = [this.passed, this.failures.length];
    for (const test of xml.split("<testcase ").slice(1)) {
      const name = /name="([^"]*)"/.exec(test)?.[1];
      const outcome = /<(failure|error|skipped)\b/.exec(test)?.[1];
      if (outcome) this.failures.push(`${run}: ${outcome === "skipped" ? "skipped" : "failed"}: ${name}`);
      else this.passed++;
    }
    if (this.failures.length === failedBefore && (!succeeded || this.passed === passedBefore)) this.failures.push(run);
  }

  toString(): string {
    const summary = `${this.passed} passed, ${this.failures.length} failed`;
    return [...this.failures.map((failure) => `FAILED ${failure}`), summary].join("\n");
  }
}
