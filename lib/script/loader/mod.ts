// The executable can import JavaScript from disk but not TypeScript, and has no module hooks. So each file of a script
// is translated, and the runtime imports a stand-in for it from the cache.
export { findScript, SCRIPT_NAMES } from "./find.ts";
export { loadScript } from "./load.ts";
