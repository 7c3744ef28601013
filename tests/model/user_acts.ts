// What users do among the outputs, and the tasks that delete. None of it may cost them a file.
import { join } from "../../lib/system/std/path.ts";
import { remove } from "../../scripts/shared/files.ts";
import { exists } from "../../scripts/shared/paths.ts";
import type { Random } from "../../scripts/shared/random.ts";
import { type Folder, save } from "./folder.ts";
import { kill, type Mishap } from "./mishaps.ts";
import { number, PUBLIC_HEADERS, type World } from "./world.ts";

const PREFIX = "../prefix";

const note = (random: Random): string => `the user's ${number(random)}\n`;

/** Takes a header out of the world, after `act` has done something with it and its copy. */
function onCopiedHeader(act: (source: string, copy: string, random: Random) => void): Mishap {
  return (folder, world, random) => {
    const copyOf = (path: string) => path.replace("pub/", "export/");
    const isCopied = (path: string) => path in world.files && exists(join(folder.path, copyOf(path)));
    const path = random.pick(PUBLIC_HEADERS.filter(isCopied));
    if (!path) return "nothing is copied";
    act(join(folder.path, path), join(folder.path, copyOf(path)), random);
    delete world.files[path];
    folder.adopt(path);
    folder.keep(copyOf(path));
    return path;
  };
}

function write(folder: Folder, path: string, random: Random): string {
  save(join(folder.path, path), { text: note(random) }, "in place");
  folder.keep(path);
  return path;
}

/** The model's installed files are the user's again only until it installs over them. */
async function install(folder: Folder, stage?: string): Promise<number> {
  if (!stage) folder.moveAside((path) => path.startsWith(`${PREFIX}/data/`) && !path.endsWith("/notes"));
  return (await folder.runWith({ DESTDIR: stage }, "install")).code;
}

const installed = (folder: Folder): string[] => folder.filesBelow(PREFIX);

/** Follows an act with one of the ways in which rscons deletes; the build that is checked is another. */
function thenDeleting(act: Mishap): Mishap {
  return async (folder: Folder, world: World, random: Random) => {
    const what = await act(folder, world, random), task = random.pick(["", "", "clean", "clean", "distclean", "kill"]);
    if (task === "kill") await kill(folder, world, random);
    else if (task) await folder.run(task);
    return `${what}${task && `, then ${task}`}`;
  };
}

export const USER_ACTS: Record<string, [number, Mishap]> = {
  "source moved onto its copy": [3, thenDeleting(onCopiedHeader((source, copy) => Deno.renameSync(source, copy)))],
  "copy edited and its source deleted": [
    2,
    thenDeleting(onCopiedHeader((source, copy, random) => {
      Deno.writeTextFileSync(copy, note(random), { append: true });
      remove(source);
    })),
  ],
  "file put among the outputs": [
    3,
    thenDeleting((folder, _world, random) => {
      return write(folder, random.pick(["export/notes", "vendor/notes", "vendor/.git/HEAD"]), random);
    }),
  ],
  "output renamed": [
    1,
    thenDeleting((folder, _world, random) => {
      const path = random.pick([...folder.filesBelow("export"), ...folder.filesBelow("vendor")]);
      if (!path || folder.isKept(path)) return "nothing to rename";
      const name = `${path}.${number(random)}`;
      Deno.renameSync(join(folder.path, path), join(folder.path, name));
      folder.keep(name);
      return name;
    }),
  ],
  "distcleaned": [1, async (folder) => `status ${(await folder.run("distclean")).code}`],
  "a build directory among the user's files distcleaned": [1, async (folder, _world, random) => {
    const path = write(folder, `side/${random.pick(["trace.json", "timings.html", "compile_commands.json"])}`, random);
    await folder.run("-b", "side", "-t", "side/notes", ...random.chance(0.5) ? ["--timings"] : []);
    return `${path}, status ${(await folder.run("-b", "side", "distclean")).code}`;
  }],
  "installed, changed and uninstalled": [2, async (folder, _world, random) => {
    if (await install(folder) !== 0) return "the build fails";
    const path = random.pick(installed(folder).filter((path) => !folder.isKept(path))), full = join(folder.path, path);
    const how = random.pick(["edited", "replaced by its like", "joined by a note"]);
    if (how === "joined by a note") write(folder, `${PREFIX}/data/notes`, random);
    else if (how === "edited") write(folder, path, random);
    else {
      save(full, { text: Deno.readTextFileSync(full) }, "by rename");
      folder.keep(path);
    }
    await folder.run("uninstall");
    const left = installed(folder).filter((path) => !folder.isKept(path));
    if (left.length > 0 && !folder.mayHaveUnrecordedOutputs) throw new Error(`uninstall left ${left}.`);
    return `${path} ${how}`;
  }],
  "staged and uninstalled": [1, async (folder) => {
    if (await install(folder) !== 0 || await install(folder, "../stage") !== 0) return "the build fails";
    const live = installed(folder);
    await folder.runWith({ DESTDIR: "../stage" }, "uninstall");
    if (String(installed(folder)) !== String(live)) throw new Error("Uninstalling a stage changed the live files.");
    if (folder.filesBelow("../stage").length > 0) throw new Error("Uninstalling a stage left files in it.");
    return `status ${(await folder.run("uninstall")).code}`;
  }],
};
