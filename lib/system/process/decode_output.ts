const BACKSLASH = 0x5c, FIRST_NON_ASCII = 0x80;

/** A command's output as text. pkg-config puts a backslash before each byte of a character, which is undone here. */
export function decodeOutput(bytes: Uint8Array): string {
  const decoder = new TextDecoder(), text = decoder.decode(bytes);
  if (!text.includes("\\\ufffd")) return text;
  const joined = decoder.decode(bytes.filter((byte, i) => !(byte === BACKSLASH && bytes[i + 1] >= FIRST_NON_ASCII)));
  return joined.includes("\ufffd") ? text : joined;
}
