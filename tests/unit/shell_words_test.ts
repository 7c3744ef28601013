import { RsconsError } from "../../lib/system/errors.ts";
import { quoteCommand, quoteWindowsWord, quoteWord, splitWords } from "../../lib/system/process/shell_words.ts";
import { responseFileText } from "../../lib/toolchains/gnu/arguments.ts";
import { assert, assertEquals, assertThrows, e2e } from "../support/mod.ts";
import { awkwardWord, fc, holds, noise, sample, textOf } from "./property.ts";

Deno.test("plain words stay bare, and all others are quoted", () => {
  assertEquals(quoteCommand(["gcc", "-DA=1", "src/é漢.c", "-Wl,-x"]), "gcc -DA=1 src/é漢.c -Wl,-x");
  assertEquals(quoteCommand(["echo", "", "a b", "it's", "$x", "~"]), `echo '' 'a b' 'it'\\''s' '$x' '~'`);
});

Deno.test("a program whose name looks like an assignment or a reserved word is quoted", () => {
  assertEquals(quoteCommand(["a=b", "a=b"]), "'a=b' a=b");
  assertEquals(quoteCommand(["time", "time"]), "'time' time");
});

for (const shell of ["sh", "bash", "zsh"]) {
  e2e(`${shell} reads quoted words back unchanged`, { tools: [shell] }, async (p) => {
    const words = await sample(awkwardWord, 2000);
    p.write({ a: "", script: quoteCommand(["printf", "%s\\0", ...words]) });
    assertEquals((await p.exec(shell, "script")).split("\0").slice(0, -1), words);
  });
}

Deno.test("words are split at blanks, with quotes and backslashes honoured and nothing expanded", () => {
  assertEquals(splitWords(` -DA="b c"  'd\\e'\tf\\ g "" "\\"\\x" $HOME *\r\n h\\\ni`), [
    "-DA=b c",
    "d\\e",
    "f g",
    "",
    '"\\x',
    "$HOME",
    "*",
    "hi",
  ]);
  assertEquals(splitWords(" \n"), []);
});

Deno.test("an open quote is an error that shows the text", () => {
  assertThrows(() => splitWords(`-DA="b`), RsconsError, `A " quote is never closed in: -DA="b`);
  assertThrows(() => splitWords(`it's`), RsconsError, "never closed");
});

Deno.test("splitting undoes quoting", async () => {
  await holds(fc.property(fc.array(awkwardWord), (words) => {
    assertEquals(splitWords(words.map(quoteWord).join(" ")), words);
  }));
});

e2e("text is split as sh splits it", async (p) => {
  const piece = fc.oneof(
    textOf(["a", "=", " ", "\t", "\\ ", "\\\\", "\\'", '\\"', "\\a", "\\\n"], { maxLength: 4 }),
    textOf(`a "\\$\n`, { maxLength: 4 }).map((text) => `'${text}'`),
    textOf(["a", " ", "'", "\n", "\\\\", '\\"', "\\a", "\\$", "\\\n"], { maxLength: 4 }).map((text) => `"${text}"`),
  );
  const texts = await sample(fc.array(piece).map((pieces) => pieces.join("")), 500);
  p.write({ script: texts.map((text) => `printf '%s\\0' start ${text}\n`).join("") });
  const words = (await p.exec("sh", "script")).split("\0").slice(0, -1);
  assertEquals(texts.flatMap((text) => ["start", ...splitWords(text)]), words);
});

Deno.test("random text gives words or the error about a quote", async () => {
  await holds(fc.property(noise, (text) => {
    try {
      assert(splitWords(text).join("").length <= text.length);
    } catch (error) {
      assert(error instanceof RsconsError && error.message.includes("never closed"));
    }
  }));
});

Deno.test("Windows words are quoted for cmd.exe and the C runtime at once", () => {
  const cases = {
    "C:\\src\\a.c": "C:\\src\\a.c",
    "": '""',
    "a b&c": '"a b&c"',
    "C:\\a b\\": '"C:\\a b\\\\"',
    'say "hi"': '"say ""hi"""',
    'a\\"b': '"a\\\\""b"',
    "%PATH%": '^%"PATH"^%',
  };
  for (const [word, quoted] of Object.entries(cases)) assertEquals(quoteWindowsWord(word), quoted);
});

for (const compiler of ["gcc", "clang"]) {
  e2e(`${compiler} and ar read every word of a response file`, { tools: [compiler, "ar"] }, async (p) => {
    const names = ["a b.c", `q'".c`, "back\\slash.c", "#$x.c", "é漢.c", "tab\t.c"];
    p.write(Object.fromEntries(names.map((name, i) => [name, `int file_${i} = VALUE;\n`])));
    p.write({ words: responseFileText(["-E", "-P", `-DVALUE="a\\n 'b'"`, ...names]) });
    const lines = (await p.exec(compiler, "@words")).split("\n").filter(Boolean);
    assertEquals(lines, names.map((_, i) => `int file_${i} = "a\\n 'b'";`));

    p.write({ words: responseFileText(["rc", "all.a", ...names]) });
    await p.exec("ar", "@words");
    assertEquals(await p.exec("ar", "t", "all.a"), `${names.join("\n")}\n`);
  });
}
