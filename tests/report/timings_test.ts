import { timingsPage } from "../../lib/report/timings/page.ts";
import { criticalPath, type Profile, type TimedStep } from "../../lib/report/timings/profile.ts";
import { toFileUrl } from "../../lib/system/std/path.ts";
import { sample } from "../cli/sample.ts";
import { assert, assertEquals, assertMatch, assertStringIncludes, e2e, type Project } from "../support/mod.ts";

const CHROMIUM = { tools: ["chromium"] };

/** The page's document once its script has run. */
function rendered(p: Project, page: string) {
  const flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking " +
    `--disable-component-update --disable-sync${Deno.uid() === 0 ? " --no-sandbox" : ""}`;
  const profile = `--user-data-dir=${p.outside}/chromium`;
  return p.exec("chromium", ...flags.split(" "), profile, "--dump-dom", toFileUrl(p.path(page)).href);
}

function step(name: string, milliseconds: number, ...needs: TimedStep[]): TimedStep {
  return { name, target: name, kind: "compile", milliseconds, needs };
}

e2e("--timings draws each job, names the costly header, and keeps file names as text", CHROMIUM, async (p) => {
  sample(p);
  p.write({ "src/</script><img src=x>.c": '#include "answer.h"\nint odd;\n' });
  assertStringIncludes((await p.ok("--timings", "-j2")).stdout, "Wrote build/timings.html and build/trace.json.");
  const page = await rendered(p, "build/timings.html");
  assertStringIncludes(page, 'data-drawn="4"');
  assertStringIncludes(page, "Compiling src/&lt;/script&gt;&lt;img src=x&gt;.c");
  assertMatch(page, /id="headers".*inc\/answer\.h<\/td><td>2 steps/s);
  assertMatch(page, /id="critical".*Compiling.*Linking build\/app.*id="slowest"/s);
  assert(!/<img|https?:/.test(page));
});

e2e("trace.json has an event for each job, also of a failed build", async (p) => {
  sample(p);
  p.write({ "src/main.c": "int missing(void); int main(void) { return missing(); }\n" });
  await p.fails("--timings", "-j1");
  const jobs = JSON.parse(p.read("build/trace.json")).traceEvents.filter(({ ph }: { ph: string }) => ph === "X");
  assertEquals(
    jobs.map((
      { name, tid, args }: { name: string; tid: number; args: { failed: boolean } },
    ) => [name, tid, args.failed]),
    [
      ["Compiling src/answer.c", 1, false],
      ["Compiling src/main.c", 1, false],
      ["Linking build/app", 1, true],
    ],
  );
  assert(jobs[0].dur > 0 && jobs[0].ts + jobs[0].dur <= jobs[1].ts);
});

e2e("with nothing to build, --timings shows remembered times", async (p) => {
  sample(p);
  await p.ok();
  await p.ok("--timings");
  assertMatch(p.read("build/timings.html"), /No step ran.*Linking build\/app<td>remembered/s);
});

e2e("a page of 10,000 steps draws them all with few elements, and can be zoomed and searched", CHROMIUM, async (p) => {
  const steps = Array.from({ length: 10_000 }, (_, i) => step(`Compiling ${i}.c`, 9));
  const jobs = steps.map((step, i) => step.job = { step, slot: i % 10, start: i, end: i + 9, failed: false });
  const use = `<script>
    const seen = [canvas.dataset.drawn], width = canvas.clientWidth - 56, offsetY = 30;
    canvas.setPointerCapture = () => {};
    canvas.onpointerdown({ offsetX: 56 });
    canvas.onpointermove({ offsetX: 56 + width * 104 / 10008, offsetY });
    seen.push(byId("pointed").textContent);
    canvas.onpointerup();
    seen.push(canvas.dataset.drawn < 110);
    canvas.ondblclick();
    byId("find").value = " 999";
    byId("find").oninput();
    document.title = [...seen, canvas.dataset.drawn].join("|");
  </script>`;
  p.write({ "page.html": timingsPage({ steps, jobs, headers: new Map() } satisfies Profile, "large") + use });
  const page = await rendered(p, "page.html");
  assertStringIncludes(page, "<title>10000|Compiling 100.c: 9 ms, from 100 ms|true|11</title>");
  assert(page.match(/<\w/g)!.length < 300);
});

Deno.test("the critical path is the longest chain by time, however deep", () => {
  const slow = step("slow", 50), first = step("first", 20), second = step("second", 20, first);
  const link = step("link", 5, second, slow);
  assertEquals(criticalPath([link, first, second, slow, step("apart", 54)]), [slow, link]);
  const chain = [step("0", 1)];
  while (chain.length < 100_000) chain.push(step("next", 1, chain.at(-1)!));
  assertEquals(criticalPath(chain).length, 100_000);
});

e2e("--timings counts a shared object once, and has one row for a slot", async (p) => {
  sample(p, `e.Program("^/other", glob("src/*.c")); e.Barrier(phony("all"), "^/other");`);
  p.write({ "src/c.c": "int c;\n", "src/d.c": "int d;\n" });
  await p.ok("--timings", "-j2");
  assertMatch(p.read("build/timings.html"), /6 of 6.*"lanes":\["slot 1","slot 2"\].*inc\/answer\.h<td>1 step</s);
});
