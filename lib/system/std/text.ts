import { levenshteinDistance as stdLevenshteinDistance } from "npm:deno-std@1.3.1/text/levenshtein_distance.js";

export const levenshteinDistance: (a: string, b: string) => number = stdLevenshteinDistance;
