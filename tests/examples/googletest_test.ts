import { assert, assertEquals, e2e, MODE } from "../support/mod.ts";

// A minute of compiling is spent once, and not again for each way of shipping.
if (MODE === "source" || MODE === "bundle") {
  const options = { tools: ["/usr/src/googletest/googletest"], limitSeconds: 1800 };
  e2e("GoogleTest builds as libraries, and its ten samples pass in both variants", options, async (p) => {
    p.copyExample("googletest");
    const { stdout } = await p.ok("test");
    for (const variant of ["debug", "release"]) {
      assert(p.exists(`build/gtest-${variant}/libgtest.a`));
      assertEquals(stdout.match(new RegExp(`^PASS gtest-${variant}/sample\\d+ `, "gm"))?.length, 10);
    }
    assert(p.read("build/gtest-release/test-logs/sample1.log").includes("[  PASSED  ] 6 tests."));

    const again = await p.ok("-e", "debug", "test");
    assertEquals(again.stdout, "Tests: 10 passed (10 unchanged), 0 failed, 0 skipped.\n");
  });
}
