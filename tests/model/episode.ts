import { sleep } from "../../lib/system/sleep.ts";
import { join } from "../../lib/system/std/path.ts";
import { remove } from "../../scripts/shared/files.ts";
import { type Random, seededRandom } from "../../scripts/shared/random.ts";
import { CHANGES, pickWeighted } from "./changes.ts";
import { Folder, SAVE_STYLES, type SaveStyle } from "./folder.ts";
import { DAMAGE, DISTURBANCES, HARMLESS } from "./mishaps.ts";
import { USER_ACTS } from "./user_acts.ts";
import { generate, keyOf, type World } from "./world.ts";

const PORTABLE = Boolean(Deno.env.get("RSCONS_PORTABLE_STAT"));

/** What a clean build makes; undefined if it fails. */
type Expected = Record<string, string> | undefined;

/** One generated project and a run of edits to it, with builds between them that are checked. */
export class Episode {
  readonly log: string[] = [];
  readonly #random: Random;
  readonly #folder: Folder;
  readonly #styles: SaveStyle[];
  readonly #cleanBuilds = new Map<string, Expected>();
  /** The worlds that built, oldest first. */
  readonly #history: World[] = [];
  #world: World;
  #broken = false;
  #recordsLost = false;

  constructor(seed: number, private readonly outside: string, private readonly count: (what: string) => void) {
    this.#random = seededRandom(seed);
    this.#world = generate(this.#random);
    this.#folder = new Folder(join(outside, "project"));
    // With one style throughout, a file keeps its size, inode and modification time from edit to edit.
    this.#styles = this.#random.chance(0.3) ? ["at a fixed time"] : [...SAVE_STYLES];
  }

  async start(): Promise<void> {
    this.#show();
    await this.#check(false);
    if (this.#broken) throw new Error("The generated project does not build.");
  }

  /** Makes some edits, and checks the build after them. */
  async advance(edits: number): Promise<void> {
    const random = this.#random;
    let harmless = true;
    for (let i = 0; i < edits; i++) harmless = await this.#edit() && harmless;
    // Without its record, the output of a step that has been dropped since cannot be told from a file of the user's.
    if (this.#recordsLost && edits > 1) {
      for (const name of ["site", "loose", "pack"]) remove(join(this.#folder.path, "build", name));
    }
    if (!harmless && random.chance(0.12)) {
      const [kind, disturb] = pickWeighted(random, DISTURBANCES);
      this.#note(`then ${kind}`, await disturb(this.#folder, this.#world, random));
    }
    await this.#check(harmless);
  }

  /** Tells whether the edit leaves nothing to do. */
  async #edit(): Promise<boolean> {
    const random = this.#random, roll = random.next(), broken = this.#broken;
    if (roll < (broken ? 0.8 : 0.2)) {
      const back = broken ? 1 : 2 + random.int(3);
      this.#world = structuredClone(this.#history.at(-back) ?? this.#history[0]);
      this.#broken = false;
      this.#note("older version put back", `${back} back, ${this.#show()}`);
    } else if (!broken && roll < 0.4) {
      const harmless = roll < 0.28, [kind, mishap] = pickWeighted(random, harmless ? HARMLESS : DAMAGE);
      this.#note(kind, await mishap(this.#folder, this.#world, random));
      this.#recordsLost ||= kind === "journal damaged";
      return harmless;
    } else if (!broken && roll < 0.48) {
      const [kind, act] = pickWeighted(random, USER_ACTS);
      this.#note(kind, await act(this.#folder, this.#world, random));
    } else {
      const [kind, change] = pickWeighted(random, CHANGES);
      this.#note(kind, `${change(this.#world, random)}, ${this.#show()}`);
    }
    return false;
  }

  #note(kind: string, detail: string): void {
    this.count(kind);
    this.log.push(`${kind}: ${detail}`);
    console.log(`== ${this.log.at(-1)}`);
    this.#folder.assertNothingLost(kind);
  }

  #show(): string {
    const style = this.#random.pick(this.#styles);
    this.#folder.show(this.#world, style);
    return `saved ${style}`;
  }

  async #check(mustBeIdle: boolean): Promise<void> {
    // Not each time, so that most builds begin right after the edit.
    const dryRun = this.log.length % 4 === 0 ? await this.#folder.run("-n") : undefined;
    const result = await this.#folder.run("--explain", `-j${1 + this.#random.int(3)}`);
    this.#folder.assertNothingLost("a build");
    const expected = await this.#cleanBuild();
    this.count("builds checked");
    this.#broken = !expected;
    if (result.code !== (expected ? 0 : 1)) {
      throw new Error(`The build gave status ${result.code}, but a clean one ${expected ? "succeeds" : "fails"}.`);
    }
    if (!expected) return this.count("builds that rightly failed");
    const unforeseen = dryRun?.code === 0 ? result.built.filter((name) => !dryRun.built.includes(name)) : [];
    if (unforeseen.length > 0) throw new Error(`A dry run did not list ${unforeseen}.`);
    if (mustBeIdle && result.built.length > 0) throw new Error(`Nothing changed, yet ${result.built} ran.`);

    // A copy whose record is lost cannot be told from a file of the user's, and stays though its source is gone.
    for (const name of this.#recordsLost ? this.#folder.filesBelow("build/share") : []) {
      if (!(name in expected)) remove(join(this.#folder.path, name));
    }
    this.#recordsLost = false;

    if (PORTABLE) await this.#settleTouchedLeftovers(expected);

    const actual = await this.#folder.digests();
    // An object that the script no longer names is no target, but a folder that a step makes or fills is one as a whole.
    const wholeFolders = ["build/share/", "build/loose/"];
    if (this.#world.settings.pack !== "none") wholeFolders.push("build/pack/");
    if (!this.#folder.mayHaveUnrecordedOutputs) wholeFolders.push("export/");
    const inWholeFolders = Object.keys(actual).filter((name) => wholeFolders.some((folder) => name.startsWith(folder)));
    const names = [...Object.keys(expected), ...inWholeFolders];
    const wrong = names.filter((name) => actual[name] !== expected[name]);
    if (wrong.length > 0) throw new Error(`These differ from a clean build: ${wrong.join(", ")}.`);

    let again = await this.#folder.run("--explain");
    // Whole seconds cannot show that a header was saved before the compile that first read it, so that runs once more.
    if (PORTABLE && again.code === 0 && again.built.length > 0 && again.built.every((name) => name.endsWith(".o"))) {
      this.count("compiles repeated for want of exact times");
      again = await this.#folder.run("--explain");
    }
    if (again.code !== 0 || again.built.length > 0) {
      throw new Error(`The next run gave status ${again.code} and built [${again.built}].`);
    }
    this.#folder.assertNothingLost("a build with nothing to do");
    const temporary = this.#folder.filesBelow(".").filter((name) => /\.rscons-.*\.tmp$/.test(name));
    if (temporary.length > 0) throw new Error(`Temporary files are left: ${temporary}.`);
    if (!this.#history.length || keyOf(this.#history.at(-1)!) !== keyOf(this.#world)) {
      this.#history.push(structuredClone(this.#world));
    }
  }

  /** Whole seconds cannot show that a leftover was touched before the run and not by its script, so it goes later. */
  async #settleTouchedLeftovers(expected: Record<string, string>): Promise<void> {
    const isTouched = (name: string) => Number(Deno.statSync(join(this.#folder.path, name)).mtime) === 1e12;
    if (!this.#folder.filesBelow("build/share").some((name) => !(name in expected) && isTouched(name))) return;
    this.count("leftovers removed late for want of exact times");
    await sleep(1050);
    await this.#folder.run();
  }

  async #cleanBuild(): Promise<Expected> {
    const key = keyOf(this.#world);
    if (!this.#cleanBuilds.has(key)) {
      this.count("clean builds");
      console.log("-- clean build");
      const folder = new Folder(join(this.outside, "clean"));
      remove(folder.path);
      folder.show(this.#world, "in place");
      const { code } = await folder.run("-j1");
      this.#cleanBuilds.set(key, code === 0 ? await folder.digests() : undefined);
      console.log("-- end of clean build");
    }
    return this.#cleanBuilds.get(key);
  }
}
