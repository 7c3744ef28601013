/** What a command and its children did with files. Paths are spelled as the project spells them. */
export interface FileAccesses {
  /** What it read or ran before it had written that itself. */
  readonly read: Set<string>;
  /** The programs among those. */
  readonly programs: Set<string>;
  /** What it found and did not read: files that it only asked about, and folders. */
  readonly examined: Set<string>;
  /** The symbolic links whose text it read. */
  readonly links: Set<string>;
  /** What it looked for in vain, and did not then make. */
  readonly sought: Set<string>;
  /** The names that it saw in each folder that it listed, and whether it read to the end. */
  readonly listed: Map<string, { names: Set<string>; whole: boolean }>;
  /** The files and folders that it made, changed or removed. */
  readonly written: Set<string>;
  /** The files among those that it added to. */
  readonly appended: Set<string>;
}

export function noAccesses(): FileAccesses {
  return {
    read: new Set(),
    programs: new Set(),
    examined: new Set(),
    links: new Set(),
    sought: new Set(),
    listed: new Map(),
    written: new Set(),
    appended: new Set(),
  };
}
