function markedEncoding([first, second]: Uint8Array): string {
  // No script starts with a NUL, so one gives away UTF-16 that has no mark.
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}

/** Bytes that are not UTF-8 are read as Latin-1, a run at a time, so that one old comment spoils no string. */
function decodeMixed(bytes: Uint8Array): string {
  const strict = new TextDecoder("utf-8", { fatal: true });
  const latin = new TextDecoder("latin1");
  return latin.decode(bytes).replace(/[^\0-\x7f]+/g, (run, at: number) => {
    try {
      return strict.decode(bytes.subarray(at, at + run.length));
    } catch {
      return run;
    }
  });
}

/** The text of a script however it was saved, with `\n` line ends and no byte-order mark. */
export function decodeScript(bytes: Uint8Array): string {
  const encoding = markedEncoding(bytes);
  let text = new TextDecoder(encoding).decode(bytes);
  if (encoding === "utf-8" && text.includes("\ufffd")) text = decodeMixed(bytes);
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}
