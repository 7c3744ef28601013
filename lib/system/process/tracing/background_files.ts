// The files that programs use whatever their job is. Paths are spelled as the project spells them.

const MACHINE_STATE = /^\/(proc|sys|dev|selinux)(\/|$)|^\/etc\/ld\.so\.cache$|^\/(var\/)?run\/nscd\//;
const LOCALES = /^\/usr\/(lib\w*|share)\/(.+\/)?(locale|locale-langpack|gconv)(\/|$)|^\/etc\/locale\.alias$/;
/** Python asks about each source that these stand for. */
const BYTECODE = /(^|\/)__pycache__(\/|$)/;

/** Whether a path is no input even of a step that takes all that it reads for one. */
export function isNeverInput(path: string): boolean {
  // A project may lie in /dev/shm.
  return (MACHINE_STATE.test(path) && !path.startsWith("/dev/shm/")) || LOCALES.test(path) || BYTECODE.test(path);
}
