/** Starts a worker from a module's text, since a bundle or an executable has no file to start one from. */
export function startWorker(program: string): Worker {
  return new Worker(`data:text/javascript,${encodeURIComponent(program)}`, { type: "module" });
}
