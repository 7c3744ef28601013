export interface DownloadOrder {
  url: string;
  file: string;
  /** Where the bytes go until they are known to be whole. */
  draft: string;
  sha256sum?: string;
  redirectLimit: number;
  silenceLimitMs: number;
  /** Certificates to trust besides Deno's own, as PEM text. */
  certificates: string[];
  signals: Record<string, number>;
  /** `started`, `done`, the number of a signal heard, and the length of the text in `failure`. */
  state: Int32Array;
  failure: Uint8Array;
}

interface Hash {
  update(bytes: Uint8Array): unknown;
  digest(encoding: "hex"): string;
}

/** The worker's whole program; it refers to nothing outside itself. */
export function serveDownload(createHash: (algorithm: string) => Hash): void {
  const abort = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;

  function expectProgress({ silenceLimitMs }: DownloadOrder): void {
    clearTimeout(timer);
    const giveUp = () => abort.abort(new Error(`the server sent nothing for ${silenceLimitMs / 1000} seconds`));
    timer = setTimeout(giveUp, silenceLimitMs);
  }

  async function isPresent({ file, sha256sum }: DownloadOrder): Promise<boolean> {
    const old = sha256sum && await Deno.open(file).catch(() => undefined);
    if (!old) return false;
    const hash = createHash("sha256");
    for await (const chunk of old.readable) hash.update(chunk);
    return hash.digest("hex") === sha256sum;
  }

  async function request(order: DownloadOrder): Promise<Response> {
    // Otherwise fetch would unpack a .tar.gz that the server labels as compressed.
    const headers = { "accept-encoding": "identity" };
    const client = Deno.createHttpClient({ caCerts: order.certificates });
    for (let url = new URL(order.url), redirects = 0;; redirects++) {
      expectProgress(order);
      const response = await fetch(url, { client, headers, redirect: "manual", signal: abort.signal });
      if (response.ok && response.status !== 206) return response;
      await response.body?.cancel();
      const location = [301, 302, 303, 307, 308].includes(response.status) && response.headers.get("location");
      if (!location) throw new Error(`the server answered ${response.status} ${response.statusText}`.trim());
      if (redirects === order.redirectLimit) throw new Error(`more than ${redirects} redirects`);
      // Each byte of a header arrives as one character, which `URL` would encode as two.
      url = new URL(
        location.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`),
        url,
      );
      if (!/^https?:$/.test(url.protocol)) throw new Error(`it redirects to ${url}, which is not HTTP`);
    }
  }

  async function fetchDraft(order: DownloadOrder): Promise<void> {
    const { body } = await request(order);
    const hash = createHash("sha256");
    const draft = Deno.createSync(order.draft);
    try {
      for await (const chunk of body ?? []) {
        hash.update(chunk);
        for (let at = 0; at < chunk.length;) at += draft.writeSync(chunk.subarray(at));
        expectProgress(order);
      }
      draft.syncDataSync();
    } catch (error) {
      // Only the network's failures are TypeErrors.
      throw error instanceof TypeError ? new Error("the connection was cut") : error;
    } finally {
      draft.close();
    }
    const actual = hash.digest("hex");
    if (order.sha256sum && actual !== order.sha256sum) {
      throw new Error(`its SHA-256 checksum is ${actual}, but ${order.sha256sum} was expected`);
    }
  }

  addEventListener("message", async (event) => {
    const order = (event as MessageEvent<DownloadOrder>).data;
    const { state } = order;
    const listeners = Object.entries(order.signals).map(([name, number]) =>
      [name as Deno.Signal, () => (Atomics.store(state, 2, number), abort.abort())] as const
    );
    Atomics.store(state, 0, 1);
    Atomics.notify(state, 0);
    try {
      for (const [name, listener] of listeners) Deno.addSignalListener(name, listener);
      if (!await isPresent(order)) await fetchDraft(order);
    } catch (thrown) {
      let error = thrown as Error;
      while (error.cause instanceof Error) error = error.cause;
      const text = new TextEncoder().encode(error.message || String(error)).subarray(0, order.failure.length);
      order.failure.set(text);
      Atomics.store(state, 3, text.length);
    }
    clearTimeout(timer);
    Atomics.store(state, 1, 1);
    Atomics.notify(state, 1);
  });
}
