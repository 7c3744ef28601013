import { assert, assertEquals, e2e } from "../support/mod.ts";

const COMMANDS = [
  ["sh", "-c", "cat ${_SOURCES} > ${_TARGET}"],
  ["env", "A=1", "bash", "-ec", "cat '${_SOURCES}' > \"${_TARGET}\""],
  "${SH} -c 'cat ${_SOURCES}' > ${_TARGET}",
  "trap 'cp ${_SOURCES} ${_TARGET}' EXIT",
];

e2e("a name stays text in a program that a shell is handed, in a list of words or by trap", async (p) => {
  p.write({ "a;touch ran": "text" });
  const steps = COMMANDS.map((CMD, i) => `e.Command("^/o ${i}", glob("a*"), ${JSON.stringify({ SH: "sh", CMD })});`);
  p.script(`env((e) => { ${steps.join("\n")} });`);
  await p.ok();
  assert(!p.exists("ran"));
  for (const i of COMMANDS.keys()) assertEquals(p.read(`build/o ${i}`), "text");
  assertEquals((await p.ok()).stdout, "");
});
