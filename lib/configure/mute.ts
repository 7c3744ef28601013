/** Silences `console`, and returns the function that lets it speak again. */
export function muteConsole(): () => void {
  const methods = console as unknown as Record<string, unknown>;
  const speaking = Object.entries(methods).filter(([, method]) => typeof method === "function");
  for (const [name] of speaking) methods[name] = (): void => {};
  return () => {
    for (const [name, method] of speaking.splice(0)) methods[name] = method;
  };
}
