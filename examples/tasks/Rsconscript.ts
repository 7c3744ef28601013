// A task file that compiles nothing: `rscons -T`, then `rscons release --version=1.2 -- "Faster start"`.
import { autoconf, cpR, glob, mkdirP, namespace, param, rmRf, task } from "rscons";

autoconf(false);

const version = param("version", "0.0", true, "The version to publish");

namespace("check", () => {
  task("titles", { desc: "Check that each page has a title" }, () => {
    for (const page of glob("pages/*.md")) {
      if (!Deno.readTextFileSync(page).startsWith("# ")) throw new Error(`${page} has no title`);
    }
    console.log("Every page has a title");
  });

  task("version", { desc: "Check the form of the version", params: version }, (_task, { version }) => {
    if (!/^\d+\.\d+$/.test(version)) throw new Error(`${version} is not MAJOR.MINOR`);
    console.log(`${version} is a valid version`);
  });
});

namespace("site", () => {
  task("copy", { desc: "Copy the pages", params: version }, (_task, { version }) => {
    mkdirP(`out/${version}`);
    cpR("pages/.", `out/${version}`);
  });

  task("notes", { desc: "Write the arguments as release notes", params: version }, async (self, { version }) => {
    // A bare name is looked up in this namespace first.
    await self.needs("copy");
    Deno.writeTextFileSync(`out/${version}/notes.md`, self.args.map((note) => `- ${note}\n`).join(""));
  });

  task("remove", { desc: "Remove all releases" }, () => rmRf("out"));
});

// `needs` hands this task's version and arguments down.
task("release", { desc: "Check and publish the pages", params: version }, async (self, { version }) => {
  await self.needs(["check:*", "site:notes"]);
  console.log(`Released out/${version}`);
});
