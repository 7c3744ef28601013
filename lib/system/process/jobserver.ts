// GNU make's jobserver: a pipe that holds one byte for each job that may start beyond a process's first.
// The descriptors that make passed are left open and as they are, so a subsidiary build or a make reaches them too.
import { reasonOf } from "../errors.ts";
import { warn } from "../output.ts";
import { platform } from "../platform.ts";

/** Leave to run jobs beyond the first. */
export interface TokenSource {
  /** Never waits. */
  tryTake(): boolean;
  giveBack(): void;
  /** Gives back every token that is still held. */
  close(): void;
}

type NodeFs = typeof import("node:fs");

/** The value of the last `--jobserver-auth` (before make 4.2, `--jobserver-fds`). Variables follow a lone `--`. */
export function jobserverAddress(makeflags: string): string | undefined {
  let address: string | undefined;
  for (const word of makeflags.match(/(?:\\.|\S)+/gs) ?? []) {
    if (word === "--") break;
    address = /^--jobserver-(?:auth|fds)=(.*)/s.exec(word)?.[1].replace(/\\(.)/gs, "$1") ?? address;
  }
  return address;
}

function fifoAt(path: string): Deno.FileInfo | undefined {
  try {
    const info = Deno.statSync(path);
    return info.isFifo ? info : undefined;
  } catch {
    return undefined;
  }
}

/** make closes its descriptors for a recipe without `+`, and the numbers then belong to something else. */
function areEndsOfOnePipe(reader: string, writer: string): boolean {
  const [from, to] = [fifoAt(reader), fifoAt(writer)];
  if (!from || !to || from.ino !== to.ino || from.dev !== to.dev) return false;
  // The link's own mode tells how the descriptor was opened.
  return (Deno.lstatSync(reader).mode! & 0o400) !== 0 && (Deno.lstatSync(writer).mode! & 0o200) !== 0;
}

/** A path that opens the jobserver's pipe afresh. Throws the reason if there is none. */
function pipePath(address: string): string {
  if (address.startsWith("fifo:")) {
    const path = address.slice("fifo:".length);
    if (!fifoAt(path)) throw new Error(`${path} is not a fifo`);
    return path;
  }
  const descriptors = /^(-?\d+),(-?\d+)$/.exec(address)?.slice(1);
  if (!descriptors) throw new Error(`"${address}" is neither a fifo nor a pair of descriptors`);
  // Elsewhere /dev/fd only duplicates a descriptor, and one that make shares cannot be made non-blocking.
  if (!platform.linux) throw new Error("this system needs the fifo form, which GNU make has from 4.4 on");
  const [reader, writer] = descriptors.map((descriptor) => `/proc/self/fd/${descriptor}`);
  if (areEndsOfOnePipe(reader, writer)) return reader;
  throw new Error(`descriptors ${descriptors.join(" and ")} are not its pipe (put + before the command in the recipe)`);
}

/** Linux's other path to a pipe that this process has open. In older Denos, the number that `open` gives is no help. */
export function pathByDescriptor(path: string): string {
  const { dev, ino } = Deno.statSync(path), folder = `/proc/${Deno.pid}/fd`;
  return [...Deno.readDirSync(folder)].map(({ name }) => `${folder}/${name}`).find((each) => {
    const open = fifoAt(each);
    return open?.dev === dev && open.ino === ino;
  }) ?? path;
}

/** The ways in which a script can end the process past the scheduler. */
const LAST_EVENTS = ["unload", "error", "unhandledrejection"];

const TOKEN = "+".charCodeAt(0);

export class Jobserver implements TokenSource {
  /** make may give a meaning to a token's value, so each goes back as it came. */
  readonly #held: number[] = [];
  readonly #byte = new Uint8Array(1);
  #descriptor: number | undefined;
  readonly #onLastEvent = (event: Event): void => {
    if (!event.defaultPrevented) this.close();
  };

  constructor(private readonly fs: NodeFs, path: string) {
    // A blocking read cannot be called off, and would swallow a token after the build has ended.
    this.#descriptor = fs.openSync(path, fs.constants.O_RDWR | fs.constants.O_NONBLOCK);
    for (const name of LAST_EVENTS) addEventListener(name, this.#onLastEvent);
  }

  /** For a pipe that this process has made: puts `free` tokens in, and holds `held` more. */
  mint(free: number, held: number): this {
    for (let i = 0; i < free + held; i++) this.#held.push(TOKEN);
    for (let i = 0; i < free; i++) this.giveBack();
    return this;
  }

  tryTake(): boolean {
    if (this.#descriptor === undefined) return false;
    try {
      if (this.fs.readSync(this.#descriptor, this.#byte, 0, 1, null) !== 1) return false;
    } catch {
      // The pipe is empty.
      return false;
    }
    this.#held.push(this.#byte[0]);
    return true;
  }

  giveBack(): void {
    const token = this.#held.pop();
    if (token !== undefined) this.fs.writeSync(this.#descriptor!, Uint8Array.of(token));
  }

  close(): void {
    if (this.#descriptor === undefined) return;
    while (this.#held.length > 0) this.giveBack();
    this.fs.closeSync(this.#descriptor);
    this.#descriptor = undefined;
    for (const name of LAST_EVENTS) removeEventListener(name, this.#onLastEvent);
  }
}

/** A run may build many times, and warns once. */
let refusedAddress: string | undefined;

/** The jobserver that MAKEFLAGS names. One that cannot be used gives a warning, and undefined as none does. */
export async function openJobserver(): Promise<TokenSource | undefined> {
  const address = jobserverAddress(Deno.env.get("MAKEFLAGS") ?? "");
  if (address === undefined || address === refusedAddress) return undefined;
  try {
    const path = pipePath(address);
    return new Jobserver(await import("node:fs"), path);
  } catch (error) {
    refusedAddress = address;
    warn(`Building without the jobserver in MAKEFLAGS: ${reasonOf(error)}.`);
    return undefined;
  }
}
