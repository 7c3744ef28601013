import { levenshteinDistance } from "./std/text.ts";

/** Two neighbours typed in the wrong order are one slip, which the plain distance counts as two. */
function slipsBetween(typed: string, meant: string): number {
  const distance = levenshteinDistance(typed, meant);
  const at = [...typed].findIndex((char, i) => char !== meant[i]);
  const swapsThere = at >= 0 && typed[at] === meant[at + 1] && typed[at + 1] === meant[at];
  return swapsThere ? Math.min(distance, 1 + levenshteinDistance(typed.slice(at + 2), meant.slice(at + 2))) : distance;
}

/** " Did you mean 'x'?" for the known name nearest to a wrong one, or nothing if none is near. */
export function didYouMean(wrong: string, known: Iterable<string>): string {
  let best: string | undefined, bound = Math.min(4, Math.max(2, wrong.length / 3), wrong.length - 1) + 0.5;
  for (const name of known) {
    const begins = wrong.length > 2 && name.startsWith(wrong);
    if (!begins && Math.abs(name.length - wrong.length) >= bound) continue;
    const distance = Math.min(begins ? 2 : Infinity, slipsBetween(wrong.toLowerCase(), name.toLowerCase()));
    if (distance < bound) [best, bound] = [name, distance];
  }
  return best === undefined ? "" : ` Did you mean '${best}'?`;
}
