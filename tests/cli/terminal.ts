import { quoteCommand } from "../../lib/system/process/shell_words.ts";
import { type Project, waitUntil } from "../support/mod.ts";

/** A real terminal: a tmux server of its own, with a shell in the project and `rscons` on its PATH. */
export class Terminal {
  private constructor(private readonly p: Project) {}

  static async open(p: Project, { shell = "bash --norc --noprofile", columns = 80, rows = 24 } = {}) {
    const terminal = new Terminal(p), { outside } = p;
    p.write({ [`${outside}/bin/rscons`]: `#!/bin/sh\nexec ${quoteCommand(p.command)} "$@"\n` });
    const settings = `PATH=${outside}/bin:$PATH PS1='$ ' HISTFILE=/dev/null INPUTRC=/dev/null LC_ALL=C.UTF-8 ` +
      `XDG_CONFIG_HOME=${outside}/config XDG_DATA_HOME=${outside}/data`;
    await terminal.tmux("new-session", "-d", "-x", `${columns}`, "-y", `${rows}`, `${settings} exec ${shell}`);
    await terminal.shows(/\S/);
    return terminal;
  }

  tmux(...args: string[]) {
    const env = { SHELL: "/bin/sh", TMUX: undefined };
    return this.p.exec("tmux", "-u", "-f", "/dev/null", "-S", `${this.p.outside}/tmux`, ...args, { env });
  }

  /** A tab and a newline are pressed as keys. */
  async type(text: string) {
    await this.tmux("send-keys", "-l", "--", text);
  }

  /** All that is on the screen or has scrolled off it. */
  async text(...flags: string[]) {
    return (await this.tmux("capture-pane", "-p", "-S", "-", ...flags)).trimEnd();
  }

  async shows(pattern: RegExp) {
    let text = "";
    await waitUntil(async () => pattern.test(text = await this.text()), `${pattern}`, 60_000).catch((error) => {
      throw new Error(`${error.message} on this screen:\n${text}`);
    });
    return text;
  }

  /** Runs a command on a cleared screen, and gives the lines that it leaves. */
  async run(command: string) {
    const mark = `end${Date.now()}`;
    await this.type(`printf '\\033[H\\033[2J\\033[3J'; ${command}; echo ${mark}\n`);
    return (await this.shows(new RegExp(`^${mark}\\n\\$$`, "m"))).split("\n").slice(0, -2);
  }

  async [Symbol.asyncDispose]() {
    await this.tmux("kill-server");
  }
}
