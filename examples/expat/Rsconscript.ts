// Builds expat 2.5. Copy the `expat` folder of its sources beside this script.
import { checkCCompiler, checkCHeader, checkCompiles, checkFlag, checkSymbol, useEnvironmentFlags } from "rscons";
import { configure, env, glob, install } from "rscons";

const name = "expat", version = "2.5.0", config: Record<string, string | number | boolean> = {};
const flags: string[] = [];
configure(() => {
  useEnvironmentFlags();
  checkCCompiler();
  for (const h of "dlfcn fcntl inttypes memory stdint stdlib strings string sys/stat sys/types unistd".split(" ")) {
    config[`HAVE_${h.replace("/", "_").toUpperCase()}_H`] = checkCHeader(`${h}.h`, { fail: false });
  }
  config.HAVE_GETPAGESIZE = checkSymbol("getpagesize", { headers: "unistd.h" });
  config.HAVE_MMAP = checkSymbol("mmap", { headers: "sys/mman.h" });
  config.HAVE_GETRANDOM = checkSymbol("getrandom", { headers: "sys/random.h" });
  config.HAVE_SYSCALL_GETRANDOM = checkSymbol("SYS_getrandom", { headers: "sys/syscall.h" });
  config.HAVE_ARC4RANDOM_BUF = checkSymbol("arc4random_buf", { headers: "stdlib.h" });
  config.HAVE_ARC4RANDOM = !config.HAVE_ARC4RANDOM_BUF && checkSymbol("arc4random", { headers: "stdlib.h" });
  config.STDC_HEADERS = checkCompiles("ANSI C", "int x;", { headers: ["stdlib.h", "stdarg.h", "string.h", "float.h"] });
  config.WORDS_BIGENDIAN = checkCompiles("big-endian words", "int x[__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? 1 : -1];");
  config.BYTEORDER = config.WORDS_BIGENDIAN ? 4321 : 1234;
  flags.push(...["-fno-strict-aliasing", "-fvisibility=hidden"].filter((flag) => checkFlag(flag)));
});

env((e) => {
  const header = e.Template("^/include/expat_config.h", "expat/expat_config.h.cmake", {
    ...{ PACKAGE_NAME: name, PACKAGE_TARNAME: name, PACKAGE_VERSION: version, PACKAGE_STRING: `${name} ${version}` },
    ...{ PACKAGE_BUGREPORT: "expat-bugs@libexpat.org", ...config },
    ...{ XML_CONTEXT_BYTES: 1024, XML_DEV_URANDOM: true, XML_DTD: true, XML_NS: true },
  });
  e.vars.CCFLAGS.push(...flags);
  const sources = glob("expat/lib/xml{parse,role,tok}.c"), folders = { CPPPATH: ["expat/lib", "^/include"] };
  const archive = e.Library("^/libexpat.a", sources).exports(folders).uses({ LIBS: "m" });
  const shared = e.SharedLibrary("^/expat", sources, { SHLIBVERSION: "1.8.10" })
    .exports(folders).uses({ LIBS: "m", CPPDEFINES: "XML_ENABLE_VISIBILITY=1" });
  const xmlwf = e.Program("^/xmlwf", glob("expat/xmlwf/{xmlwf,xmlfile,codepage,readfilemap}.c")).uses(shared);
  e.Test("runtests", e.Program("^/runtests", glob("expat/tests/*.c")).uses(archive));
  install(() => {
    e.InstallPackage({ name, version, libraries: [shared, archive], headers: [glob("expat/lib/expat*.h"), header] });
    e.Install("${bindir}/", xmlwf);
  });
});
