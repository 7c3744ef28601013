import { formatSeconds } from "../format.ts";
import type { Style } from "../style.ts";
import { fit } from "./text_width.ts";

const MOST_JOBS_SHOWN = 12, WIDEST_BAR = 40, NARROWEST_BAR = 8;
/** Room for the text after the bar, so that the bar keeps its length while that text changes. */
const NOTE_WIDTH = "00 min 00 s left".length;

/** A build at one moment. Times are in milliseconds. */
export interface Snapshot {
  done: number;
  failed: number;
  total: number;
  timeLeft: number | undefined;
  /** Oldest first. */
  jobs: { description: string; age: number }[];
}

export interface Screen {
  columns: number;
  rows: number;
  unicode: boolean;
  style: Style;
}

function headline({ done, failed, total, timeLeft }: Snapshot, { columns, unicode, style }: Screen): string {
  const count = `${String(done).padStart(String(total).length)}/${total}`;
  const failures = failed > 0 ? ` ${failed} failed` : "";
  const note = timeLeft === undefined ? "" : `${formatSeconds(Math.max(1, Math.ceil(timeLeft / 1000)))} left`;
  const length = Math.min(WIDEST_BAR, columns - count.length - failures.length - NOTE_WIDTH - 2);
  if (length < NARROWEST_BAR) return fit(`${count}${failures} ${note}`.trimEnd(), columns);
  const full = Math.min(length, Math.floor(length * done / Math.max(1, total)));
  const [ahead, behind] = unicode ? "━─" : "#-";
  const bar = style.green(ahead.repeat(full)) + style.dim(behind.repeat(length - full));
  return `${style.bold(count)} ${bar} ${note}${style.red(failures)}`;
}

function jobLine({ description, age }: Snapshot["jobs"][number], { columns, style }: Screen): string {
  const seconds = `${(age / 1000).toFixed(age < 999_000 ? 1 : 0)} s`.padStart(7);
  const room = columns - seconds.length - 2;
  return room < 10 ? fit(description, columns) : `${style.dim(seconds)}  ${fit(description, room)}`;
}

/** The lines of the live status; none is wider than the screen, and they are no more than its rows. */
export function frameOf(snapshot: Snapshot, screen: Screen): string[] {
  const { jobs } = snapshot;
  const room = Math.min(MOST_JOBS_SHOWN, screen.rows - 1);
  const shown = jobs.length <= room ? jobs : jobs.slice(0, Math.max(0, room - 1));
  const more = screen.style.dim(fit(`         and ${jobs.length - shown.length} more`, screen.columns));
  const lines = [headline(snapshot, screen), ...shown.map((job) => jobLine(job, screen))];
  return [...lines, ...shown.length < jobs.length ? [more] : []].slice(0, Math.max(0, screen.rows));
}
