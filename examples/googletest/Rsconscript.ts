// GoogleTest as libraries, with its ten samples, in two variants: `rscons test`, or `rscons -e debug test`.
import { env, glob, variant, withVariants } from "rscons";

// Debian's `googletest` package puts the sources here.
const gtest = Deno.env.get("GTEST_DIR") ?? "/usr/src/googletest/googletest";

variant("debug");
variant("release");

withVariants(() => {
  env("gtest", (e) => {
    e.vars.CXXFLAGS.push("-std=c++14", ...variant("debug") ? ["-O0", "-g1"] : ["-O1", "-DNDEBUG"]);
    e.vars.CPPPATH.push(`${gtest}/include`, gtest);
    e.mergeFlags("-pthread");

    e.Library("^/libgtest.a", `${gtest}/src/gtest-all.cc`);
    e.Library("^/libgtest_main.a", `${gtest}/src/gtest_main.cc`);
    e.Library("^/libtested.a", glob(`${gtest}/samples/sample[0-9].cc`));

    // Naming the libraries is enough: each link waits for them.
    e.vars.LIBPATH.push(e.buildRoot);
    e.vars.LIBS.push("tested", "gtest_main", "gtest");
    for (let number = 1; number <= 10; number++) {
      const sample = e.Program(`^/sample${number}`, `${gtest}/samples/sample${number}_unittest.cc`);
      e.Test(`sample${number}`, sample);
    }
  });
});
