// The edits that change what a clean build would make.
import type { Random } from "../../scripts/shared/random.ts";
import * as W from "./world.ts";

/** Changes the world, and names what it changed. */
type Change = (world: W.World, random: Random) => string;

const other = <T>(random: Random, values: T[], present: T): T => random.pick(values.filter((v) => v !== present));

function toggle(world: W.World, path: string, entry: W.Entry): string {
  if (path in world.files) delete world.files[path];
  else world.files[path] = entry;
  return `${path} ${path in world.files ? "added" : "removed"}`;
}

function rewrite(world: W.World, paths: string[], random: Random, change: (text: string) => string): string {
  const path = random.pick(paths.filter((path) => path in world.files));
  world.files[path] = { text: change((world.files[path] as { text: string }).text) };
  return path;
}

const renumber = (paths: string[]): Change => (world, random) =>
  rewrite(world, paths, random, (text) => text.replace(/\d{3}/, String(W.number(random))));

const placesOf = (name: string): string[] => W.HEADER_PLACES[name].map((folder) => `${folder}/${name}`);
const SOUGHT = Object.keys(W.HEADER_PLACES).flatMap(placesOf);
/** Without these two, a build is likely to fail. */
const LAST_RESORTS = ["sys/h.h", "sys/sub/n.h"];

function shuffleHeader(world: W.World, random: Random): string {
  const places = placesOf(random.pick(["h.h", "h.h", "sub/n.h", ...Object.keys(W.HEADER_PLACES)]));
  const present = places.filter((path) => path in world.files && !LAST_RESORTS.includes(path));
  const free = random.pick(places.filter((path) => !(path in world.files)));
  if (free && random.int(3) >= present.length * 2) return toggle(world, free, W.header(free, random));
  const path = random.pick(present), entry = world.files[path];
  delete world.files[path];
  if (!free || random.chance(0.6)) return `${path} removed`;
  world.files[free] = entry;
  return `${path} renamed to ${free}`;
}

function setting<Name extends keyof W.Settings>(name: Name, values: W.Settings[Name][]): Change {
  return ({ settings }, random) => `${name} = ${settings[name] = other(random, values, settings[name])}`;
}

function retarget(world: W.World, random: Random): string {
  const [path, targets] = random.pick([["link", ["v1/in", "v2/in"]], ["alias.h", ["p1.h", "p2.h"]]] as const);
  world.files[path] = { link: other(random, [...targets], (world.files[path] as { link: string }).link) };
  return path;
}

/** Each with its weight. */
export const CHANGES: Record<string, [number, Change]> = {
  "source edited": [4, renumber(W.SOURCES)],
  "source rewritten": [4, (world, random) => {
    const path = random.pick(W.SOURCES.filter((path) => path in world.files));
    world.files[path] = W.source(path, random);
    return path;
  }],
  "comment added": [1, (world, random) => rewrite(world, W.SOURCES, random, (text) => `${text}/* note */\n`)],
  "source added or dropped": [2, (world, random) => {
    const path = W.OPTIONAL_SOURCES.find((path) => path in world.files) ?? random.pick(W.OPTIONAL_SOURCES);
    return toggle(world, path, W.source(path, random));
  }],
  "header edited": [4, renumber(SOUGHT)],
  "included or generating file edited": [4, renumber(W.FIXED)],
  "header added, removed or renamed": [14, shuffleHeader],
  "link retargeted": [3, retarget],
  "CPATH changed": [2, (world, random) => {
    return world.cpath = other(random, ["", "cpath1", "cpath2", "cpath2:cpath1"], world.cpath);
  }],
  "compiler replaced": [1, (world, random) => (world.files["bin2/modelcc"] = W.compiler(random), "bin2/modelcc")],
  "compiler shadowed on PATH": [1, (world, random) => toggle(world, "bin1/modelcc", W.compiler(random))],
  "library edited": [1, renumber(["ext1/libext.a", "ext2/libext.a"])],
  "library shadowed": [1, (world, random) => toggle(world, "ext1/libext.a", W.library(random))],
  "copied file added or dropped": [2, (world, random) => {
    return toggle(world, random.pick(["data/a", "data/deep/b"]), W.numbers(random));
  }],
  "linker script edited": [1, renumber(["main.ld", "ext1/part.ld", "ext2/part.ld"])],
  "included linker script shadowed": [1, (world, random) => toggle(world, "ext1/part.ld", W.includedScript(random))],
  "source in a folder target or of a shared library edited": [1, renumber(["pack/sub/p.c", "dyn/d.c"])],
  "globbed file added or dropped": [4, (world, random) => toggle(world, random.pick(W.GLOBBED), W.numbers(random))],
  "kind of step added or dropped": [4, (world, random) =>
    random.pick([
      setting("chain", [0, 1, 2]),
      setting("linkerScript", W.LINKER_SCRIPTS),
      setting("pack", ["none", "headers", "source"]),
      setting("shared", [true, false]),
      setting("site", [true, false]),
      setting("exports", [true, false]),
      setting("scriptName", ["Rsconscript.ts", "build.ts"]),
    ])(world, random)],
  "optional dependency added or dropped": [1, (world, random) => toggle(world, "notes.in", W.numbers(random))],
  "configure check edited": [1, setting("check", [1, 2, 3])],
  "script edited": [6, (world, random) =>
    random.pick([
      setting("flag", [1, 2, 3]),
      setting("pick", ["p1.h", "p2.h"]),
      setting("cpppath", [["inc1", "inc2"], ["inc2", "inc1"], ["inc2"], ["./inc1/", "inc2"]]),
      setting("generatorSuffix", [1, 2]),
      setting("twin", world.settings.twin === "none" ? ["before", "after"] : ["none", "none", "before", "after"]),
      setting("libraryByName", [true, false]),
      setting("generatorLast", [true, false]),
      setting("generated", ["^/gen", "made"]),
      setting("thin", [true, false]),
      setting("copied", [["data"], ["data", "more"], ["data", "more/in"]]),
    ])(world, random)],
  "source broken": [1, (world, random) => rewrite(world, W.SOURCES, random, (text) => `${text}#error broken\n`)],
  "needed header deleted": [1, (world, random) => {
    const path = random.pick(LAST_RESORTS);
    return toggle(world, path, W.header(path, random));
  }],
};

export function pickWeighted<T>(random: Random, table: Record<string, [number, T]>): [string, T] {
  const name = random.pick(Object.entries(table).flatMap(([name, [weight]]) => Array<string>(weight).fill(name)));
  return [name, table[name][1]];
}
