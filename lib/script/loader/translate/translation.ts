/** A static `import` or `export … from`. */
export interface Request {
  specifier: string;
  /** The `with { … }` clause, or nothing. */
  attributes: string;
  line: number;
}

/** A file as JavaScript. It does not depend on where the file lies. */
export interface Translation {
  /** Code, with a gap for each request and for each mention of the file's own identity. */
  parts: (string | Request | null)[];
  lineCount: number;
  /** Import statements follow the file's last line; these are the lines that they came from. */
  movedLines: number[];
  /** The same as a function of all that "rscons" exports, if that is all it needs, and the names that it takes. */
  direct?: { code: string; names: string[] };
}

export function requestsOf({ parts }: Translation): Request[] {
  return parts.filter((part) => typeof part === "object" && part !== null);
}

/** What a stand-in calls the loader by. */
export const HOST = "__rscons";

/** What a script's stand-in exports its top level as, unless the script has exports of its own. */
export const BODY = "__rsconsBody";
