import { assert, assertEquals, assertMatch, e2e } from "../support/mod.ts";

/** With one job, the step that is registered first runs first unless it waits. */
async function order(p, body) {
  p.write({ "a.c": '#include "build/made.h"\n' });
  p.script(`env((e) => { ${body}; e.Command("^/made.h", [], { CMD: ["touch", "\${_TARGET}"] }); });`);
  return (await p.ok("-j1")).lines;
}

e2e("a script's builder that runs the compile command waits for generated headers", async (p) => {
  const lines = await order(p, `e.addBuilder({ name: "Mine", command: "\${CCCMD}" })("^/a.o", "a.c")`);
  assertEquals(lines, ["Command build/made.h", "Mine build/a.o"]);
});

e2e("a script's builder that compiles is treated as Object is", async (p) => {
  p.write({ launch: '#!/bin/sh\ntouch launched; exec "$@"\n' });
  const builder =
    `{ name: "Mine", traits: { compiles: true }, command: ["gcc", "-c", "-o\${_TARGET}", "\${_SOURCES}"] }`;
  const lines = await order(p, `e.addBuilder(${builder})("^/a.o", "a.c", { LAUNCHER: "./launch" })`);
  assertEquals(lines, ["Command build/made.h", "Mine build/a.o"]);
  assert(p.exists("launched"));
  assertEquals(JSON.parse(p.read("build/compile_commands.json")).map(({ file }) => file), ["a.c"]);
  p.remove("build/a.o");
  assertEquals((await p.ok("-t", "a.c")).lines, ["Mine build/a.o"]);
});

e2e("compiles wait for a builder that makes headers, whatever their suffix", async (p) => {
  p.write({ "a.c": '#include "build/table.tbl"\n' });
  p.script(`env((e) => {
    e.Object("^/a.o", "a.c");
    e.addBuilder({ name: "Table", traits: { makesHeaders: true, printsTarget: true }, command: ["echo", "int x;"] })("^/table.tbl");
  });`);
  assertEquals((await p.ok("-j1")).lines, ["Table build/table.tbl", "Compiling a.c"]);
  assertEquals(p.read("build/table.tbl"), "int x;\n");
});

e2e("a script's builder can install, make a folder and be silent", async (p) => {
  p.write({ in: "text" });
  p.script(`const e = env();
    const Put = e.addBuilder({ name: "Put", traits: { installs: true }, command: ["cp", "\${_SOURCES}", "\${_TARGET}"] });
    const Room = e.addBuilder({ name: "Room", traits: { installs: true, folder: true, silent: true } });
    install(() => { Put("/opt/file", "in"); Room("/opt/room"); });`);
  p.env.DESTDIR = p.path("stage");
  assertEquals((await p.ok("install")).lines, ["Put stage/opt/file"]);
  await p.ok("clean");
  assertEquals([p.read("stage/opt/file"), p.list("stage/opt/room")], ["text", []]);
  await p.ok("uninstall");
  assert(!p.exists("stage"));
});

e2e("builders that share a pool run no more steps at once than it allows", async (p) => {
  p.script(`env((e) => {
    const traits = { pool: { jobs: 1 } };
    for (const name of ["A", "B"]) e.addBuilder({ name, traits, command: ["touch", "\${_TARGET}"] })(name);
    e.addPostBuildHook((step) => console.log("built", step.target));
  });`);
  assertEquals((await p.ok("-j4")).stdout, "[1/2] A A\nbuilt A\n[2/2] B B\nbuilt B\n");
});

e2e("a wrong trait is an error that says what is expected", async (p) => {
  const mistakes = {
    "{ compile: true }": /unknown option 'compile'. Did you mean 'compiles'/,
    "{ pool: 2 }": /expected an object like \{ jobs: 2 \} as pool/,
    "{ folder: true }": /can have a run function but no command/,
  };
  for (const [traits, message] of Object.entries(mistakes)) {
    p.script(`env().addBuilder({ name: "Mine", traits: ${traits}, command: "true" });`);
    assertMatch((await p.fails()).stderr, message);
  }
});
