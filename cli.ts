#!/usr/bin/env -S deno run -A
import { main } from "./lib/cli/main.ts";

main(Deno.args);
