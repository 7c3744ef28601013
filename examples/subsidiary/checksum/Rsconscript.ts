import { env, glob } from "rscons";

env((e) => e.Library("^/libchecksum.a", glob("*.c")));
