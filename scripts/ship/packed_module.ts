/**
 * Turns a self-contained CommonJS module into an ES module that holds it as a compressed string.
 *
 * Deno reads through all of a file's code at every start, run or not: 220 KB of it cost 13 ms, and 1 ms when packed.
 */
export async function packedModule(commonJs: string): Promise<string> {
  const module = { exports: {} };
  new Function("module", commonJs)(module);
  const names = Object.keys(module.exports).filter((name) => name !== "default");
  const compressed = new Blob([commonJs]).stream().pipeThrough(new CompressionStream("gzip"));
  const bytes = await new Response(compressed).bytes();
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `
    const text = atob("${base64}");
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    const code = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
    const loaded = { exports: {} };
    new Function("module", code)(loaded);
    export const { ${names.join(", ")} } = loaded.exports;
  `;
}
