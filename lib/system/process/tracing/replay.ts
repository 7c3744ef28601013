// What the system calls of a command mean for files.
import { absolutePath, childOf, isBelow, parentOf, projectPath } from "../../fs/paths.ts";
import { FileKind, kindOf } from "../../fs/stat.ts";
import { type FileAccesses, noAccesses } from "./file_accesses.ts";
import { type Call, callsIn, descriptorOf, ENDED, entriesOf, flagsOf, linesOf, pathsOf } from "./strace_log.ts";

/** Calls that only ask about a file. */
const EXAMINES = /^(l?stat(64)?|newfstatat|fstatat64|statx|access|faccessat2?)$/;
const WRITES = /^(creat|mkdir(at)?|mknod(at)?|truncate(64)?|unlink(at)?|rmdir)$/;
const STARTS_PROCESS = /^(clone3?|v?fork)$/;
/** These lead to whatever a process has open. */
const PROCESS_LINKS = /^\/(proc\/|dev\/(fd\/|std))/;

/** Threads share one of these. */
interface WorkingFolder {
  path: string;
}

export interface Trace {
  readonly accesses: FileAccesses;
  /** The attempt to start the command's own program; undefined if there was none. */
  readonly start: Call | undefined;
  /** The log goes on to the end of that program, which it does not on a full disk. */
  readonly complete: boolean;
}

/** Reads the log of a command that began in `cwd`. Both folders are absolute. */
export function readTrace(log: string, cwd: string, root: string): Trace {
  const replay = new Replay(cwd, root);
  if (kindOf(log) === FileKind.File) { for (const call of callsIn(linesOf(log))) replay.take(call); }
  replay.finish();
  return replay;
}

class Replay implements Trace {
  readonly accesses: FileAccesses = noAccesses();
  start: Call | undefined;
  complete = false;
  readonly #folders = new Map<string, WorkingFolder>();
  /** The calls of processes whose parent is not known yet: a child may run before the call that made it returns. */
  readonly #early = new Map<string, Call[]>();
  /** The folders and links that it made or moved. What lies below them is not what was there before. */
  readonly #placed = new Set<string>();
  readonly #spellings = new Map<string, string>();

  constructor(private readonly cwd: string, private readonly root: string) {}

  take(call: Call): void {
    const { pid, name } = call;
    if (!this.start && name !== ENDED) {
      this.start = call;
      this.#folders.set(pid, { path: this.cwd });
    }
    const folder = this.#folders.get(pid);
    if (!folder) {
      if (this.#early.get(pid)?.push(call) === undefined) this.#early.set(pid, [call]);
    } else if (name === ENDED) {
      this.#folders.delete(pid);
      this.complete ||= pid === this.start!.pid;
    } else if (!STARTS_PROCESS.test(name)) this.#apply(call, folder);
    else if (!call.error) this.#adopt(call.value, call.text.includes("CLONE_FS") ? folder : { ...folder });
  }

  finish(): void {
    // Their parents were killed before they could tell.
    for (const pid of this.#early.keys()) this.#adopt(pid, { path: this.cwd });
    const { read, programs, sought, examined, written } = this.accesses;
    for (const program of programs) {
      const interpreter = interpreterOf(absolutePath(program, this.root));
      if (interpreter) { for (const set of [read, programs]) set.add(this.#spelling(interpreter)); }
    }
    for (const set of [sought, examined]) {
      for (const path of set) if (written.has(path) || this.#isOwn(path)) set.delete(path);
    }
  }

  #adopt(pid: string, folder: WorkingFolder): void {
    const calls = this.#early.get(pid) ?? [];
    this.#early.delete(pid);
    this.#folders.set(pid, folder);
    for (const call of calls) this.take(call);
  }

  #apply(call: Call, cwd: WorkingFolder): void {
    const { name, error } = call;
    if (name === "fchdir") return void (cwd.path = !error && descriptorOf(call) || cwd.path);
    if (name.startsWith("getdents")) return this.#list(call);
    const [first, second] = pathsOf(call).map(({ path, folder = cwd.path }) =>
      path.startsWith("/") ? path : path ? childOf(folder, path) : name === "execveat" ? folder : ""
    );
    // An empty path stands for a descriptor, whose opening has been seen.
    if (!first?.startsWith("/") || name === "getcwd") return;
    if (error) return this.#fail(call, first);
    const path = this.#spelling(first);
    if (name.startsWith("open")) this.#open(call, path);
    else if (EXAMINES.test(name)) this.#note(this.accesses.examined, path);
    else if (name.startsWith("readlink")) this.#note(this.accesses.links, path);
    else if (name.startsWith("execve")) {
      this.#note(this.accesses.read, path);
      this.#note(this.accesses.programs, path);
    } else if (name === "chdir") {
      this.#note(this.accesses.examined, path);
      cwd.path = absolutePath(path, this.root);
    } else if (name.startsWith("rename")) this.#rename(path, this.#spelling(second));
    else if (name.startsWith("link")) {
      this.#note(this.accesses.read, path);
      this.accesses.written.add(this.#spelling(second));
    } else if (name.startsWith("symlink")) this.#place(this.#spelling(second));
    else if (name.startsWith("mkdir")) this.#place(path);
    else if (WRITES.test(name)) this.accesses.written.add(path);
  }

  #fail({ name, error }: Call, path: string): void {
    if (!(EXAMINES.test(name) || /^(open|execve|readlink|chdir)/.test(name))) return;
    if (error !== "ENOENT" && kindOf(path) !== FileKind.Absent) {
      return this.#note(this.accesses.examined, this.#spelling(path));
    }
    // `missing/../name` is absent whether or not `name` is.
    for (let at = path.indexOf("/../", 1); at > 0; at = path.indexOf("/../", at + 1)) {
      if (kindOf(path.slice(0, at)) === FileKind.Absent) path = path.slice(0, at);
    }
    this.#note(this.accesses.sought, this.#spelling(path));
  }

  #open(call: Call, spelled: string): void {
    const { read, examined, written, appended } = this.accesses, flags = flagsOf(call);
    if (flags.includes("O_TMPFILE")) return;
    const real = call.opened?.startsWith("/") ? this.#spelling(call.opened) : spelled;
    // A link that the command made may lead to a file that it did not make.
    const path = PROCESS_LINKS.test(spelled) || this.#isOwn(spelled) ? real : spelled;
    if (/O_DIRECTORY|O_PATH/.test(flags)) return this.#note(examined, path);
    if (!/O_WRONLY|O_TRUNC|O_EXCL/.test(flags) && !written.has(real)) this.#note(read, path);
    if (!/O_WRONLY|O_RDWR|O_CREAT|O_TRUNC/.test(flags)) return;
    if (flags.includes("O_APPEND") && !written.has(path)) appended.add(path);
    written.add(path).add(real);
  }

  #list(call: Call): void {
    const real = descriptorOf(call), { listed } = this.accesses;
    if (call.error || !real?.startsWith("/")) return;
    const folder = this.#spelling(real);
    if (this.#isOwn(folder)) return;
    if (!listed.has(folder)) listed.set(folder, { names: new Set(), whole: false });
    const listing = listed.get(folder)!;
    for (const name of entriesOf(call)) listing.names.add(name);
    listing.whole ||= call.value === "0";
  }

  #rename(from: string, to: string): void {
    const { read, written } = this.accesses;
    this.#note(read, from);
    if (this.#placed.has(from)) {
      for (const path of [...written]) if (isBelow(path, from)) written.add(to + path.slice(from.length));
    }
    written.add(from);
    this.#place(to);
  }

  #place(path: string): void {
    this.accesses.written.add(path);
    this.#placed.add(path);
  }

  #note(set: Set<string>, path: string): void {
    if (!this.#isOwn(path)) set.add(path);
  }

  #isOwn(path: string): boolean {
    if (this.accesses.written.has(path)) return true;
    for (; this.#placed.size > 0 && path !== parentOf(path); path = parentOf(path)) {
      if (this.#placed.has(path)) return true;
    }
    return false;
  }

  #spelling(absolute: string): string {
    let path = this.#spellings.get(absolute);
    if (path !== undefined) return path;
    // What was reached by `..` stays relative, and so stays right when the project is moved.
    const { root } = this, given = absolute.startsWith(`${root}/`) ? `.${absolute.slice(root.length)}` : absolute;
    this.#spellings.set(absolute, path = projectPath(given, root));
    return path;
  }
}

/** The kernel starts a script's interpreter with no call that strace could see. */
function interpreterOf(program: string): string | undefined {
  let file: Deno.FsFile | undefined;
  try {
    file = Deno.openSync(program);
    const start = new Uint8Array(256);
    return /^#![ \t]*(\/\S+)/.exec(new TextDecoder().decode(start.subarray(0, file.readSync(start) ?? 0)))?.[1];
  } catch {
    return undefined;
  } finally {
    file?.close();
  }
}
