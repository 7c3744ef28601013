function editDistance(a: string, b: string): number {
  let before: number[] = [], above = Array.from({ length: b.length + 1 }, (_, i) => i);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], before[j - 2] + 1);
      }
    }
    [before, above] = [above, row];
  }
  return above[b.length];
}

/** " Did you mean 'x'?" for the known name nearest to a wrong one, or nothing if none is near. */
export function didYouMean(wrong: string, known: Iterable<string>): string {
  let best: string | undefined, bound = Math.min(4, Math.max(2, wrong.length / 3), wrong.length - 1) + 0.5;
  for (const name of known) {
    const begins = wrong.length > 2 && name.startsWith(wrong);
    if (!begins && Math.abs(name.length - wrong.length) >= bound) continue;
    const distance = Math.min(begins ? 2 : Infinity, editDistance(wrong.toLowerCase(), name.toLowerCase()));
    if (distance < bound) [best, bound] = [name, distance];
  }
  return best === undefined ? "" : ` Did you mean '${best}'?`;
}
