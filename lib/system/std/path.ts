// The files of this folder give types to Deno's standard library, whose npm package has none. A module run from a URL
// has no import map, hence the full specifiers; single files keep start-up short.
import { basename as stdBasename } from "npm:deno-std@1.3.1/path/basename.js";
import { dirname as stdDirname } from "npm:deno-std@1.3.1/path/dirname.js";
import { extname as stdExtname } from "npm:deno-std@1.3.1/path/extname.js";
import { fromFileUrl as stdFromFileUrl } from "npm:deno-std@1.3.1/path/from_file_url.js";
import { isAbsolute as stdIsAbsolute } from "npm:deno-std@1.3.1/path/is_absolute.js";
import { join as stdJoin } from "npm:deno-std@1.3.1/path/join.js";
import { relative as stdRelative } from "npm:deno-std@1.3.1/path/relative.js";
import { resolve as stdResolve } from "npm:deno-std@1.3.1/path/resolve.js";
import { toFileUrl as stdToFileUrl } from "npm:deno-std@1.3.1/path/to_file_url.js";

export const basename: (path: string, suffix?: string) => string = stdBasename;
export const dirname: (path: string) => string = stdDirname;
export const extname: (path: string) => string = stdExtname;
export const isAbsolute: (path: string) => boolean = stdIsAbsolute;
export const join: (path: string, ...paths: string[]) => string = stdJoin;
export const relative: (from: string, to: string) => string = stdRelative;
export const resolve: (...paths: string[]) => string = stdResolve;
export const toFileUrl: (path: string) => URL = stdToFileUrl;

/** A tidy path that a URL spells alike. Most are, and the first use of `URL` is slow. */
const isPlain = (path: string): boolean =>
  Deno.build.os !== "windows" && path[0] === "/" && !/[^\w/.-]|\/\.*\/|\.$/.test(path);

export function fileUrlOf(path: string): string {
  return isPlain(path) ? `file://${path}` : toFileUrl(path).href;
}

export function fromFileUrl(url: string | URL): string {
  return typeof url === "string" && url.startsWith("file://") && isPlain(url.slice(7))
    ? url.slice(7)
    : stdFromFileUrl(url);
}
