import { Journal } from "../../lib/engine/store/journal.ts";
import type { Tables } from "../../lib/engine/store/tables.ts";
import { RsconsError } from "../../lib/system/errors.ts";
import { temporaryFolder } from "../../scripts/shared/files.ts";
import { awkwardWord, fc, holds, sample } from "../unit/property.ts";
import { assert, assertEquals } from "./support.ts";

const frame = fc.record({
  paths: fc.array(awkwardWord, { maxLength: 3 }),
  texts: fc.array(fc.oneof(awkwardWord, fc.constant("\ufeff")), { maxLength: 3 }),
  words: fc.array(fc.integer(), { minLength: 1, maxLength: 6 }),
});
const frames = fc.array(frame, { minLength: 1, maxLength: 5 });
type Frame = { paths: string[]; texts: string[]; words: number[] };

const contentOf = ({ paths, texts, words, length }: Tables): Frame => ({
  paths,
  texts,
  words: [...words.subarray(1, length)],
});
const joined = (all: Frame[]): Frame => ({
  paths: all.flatMap(({ paths }) => paths),
  texts: all.flatMap(({ texts }) => texts),
  words: all.flatMap(({ words }) => words),
});

function append(journal: Journal, { paths, texts, words }: Frame) {
  const { tables } = journal;
  journal.update(() => {
    tables.paths.push(...paths);
    tables.texts.push(...texts);
    tables.reserve(words.length);
    tables.words.set(words, tables.length);
    tables.length += words.length;
  });
}

/** Opens the journal, adds these frames, and gives all that it then holds and the file's size after each frame. */
function extend(path: string, added: Frame[] = []) {
  const journal = new Journal(path, false);
  try {
    journal.update(() => {});
    const ends = added.map((frame) => (append(journal, frame), Deno.statSync(path).size));
    return { content: contentOf(journal.tables), ends };
  } finally {
    journal.close();
  }
}

/** Declares a test that gets a journal's path, and in which warnings about damage are not printed. */
function journalTest(name: string, body: (path: string) => unknown) {
  Deno.test(name, async () => {
    using folder = temporaryFolder();
    const { writeSync } = Deno.stderr;
    Deno.stderr.writeSync = (bytes) => bytes.length;
    try {
      await body(`${folder.path}/journal`);
    } finally {
      Deno.stderr.writeSync = writeSync;
    }
  });
}

journalTest("two writers that take turns at a journal lose nothing, nor does writing it anew", (path) =>
  holds(
    fc.property(fc.array(fc.tuple(fc.nat(1), frame)), (turns) => {
      Deno.writeFileSync(path, new Uint8Array());
      const writers = [new Journal(path, false), new Journal(path, false)];
      for (const [writer, frame] of turns) append(writers[writer], frame);
      const expected = joined(turns.map(([, frame]) => frame));
      assertEquals(extend(path).content, expected);
      writers[1].close();
      writers[0].update(() => {});
      writers[0].replace(writers[0].tables);
      assertEquals(extend(path).content, expected);
    }),
    200,
  ));

journalTest(
  "a journal cut at any length, or flipped at any byte, keeps the frames before and takes more",
  async (path) => {
    for (const written of await sample(frames, 6)) {
      Deno.writeFileSync(path, new Uint8Array());
      const { ends } = extend(path, written), whole = Deno.readFileSync(path);
      for (let at = 0; at < whole.length; at++) {
        for (const damaged of [whole.subarray(0, at), whole.with(at, whole[at] ^ 1 << at % 7)]) {
          Deno.writeFileSync(path, damaged);
          extend(path, [written[0]]);
          assertEquals(extend(path).content, joined([...written.filter((_, i) => ends[i] <= at), written[0]]));
        }
      }
    }
  },
);

journalTest(
  "random bytes in a journal give whole frames or a clear error",
  (path) =>
    holds(fc.property(frames, fc.nat(), fc.uint8Array({ maxLength: 200, size: "max" }), (written, place, noise) => {
      Deno.writeFileSync(path, new Uint8Array());
      extend(path, written);
      const whole = Deno.readFileSync(path), at = place % whole.length;
      Deno.writeFileSync(path, Uint8Array.of(...whole.subarray(0, at), ...noise, ...whole.subarray(at)));
      try {
        const kept = JSON.stringify(extend(path).content);
        assert([0, 1, 2, 3, 4, 5].some((count) => kept === JSON.stringify(joined(written.slice(0, count)))));
      } catch (error) {
        if (!(error instanceof RsconsError)) throw error;
      }
    })),
);
