import { env, run, type RunOptions, type RunResult } from "rscons";

const options: RunOptions = { args: ["-b", "embedded", "-j", "1", "--color=off"], cwd: "." };
const script = () => env({ echo: "off" }, (e) => e.Copy("^/extra.txt", "src/extra.txt"));
const results: RunResult[] = [await run(script, options), await run(script, options)];
console.log(JSON.stringify(results));
