import type { Project } from "../project/project.ts";

/**
 * A script's command may be a server, which must not keep a build in another terminal waiting. The next build of this
 * run takes the lock again and reads the state afresh. A build or a configure that is under way keeps it.
 */
export function releaseBuildLock({ engine, configuration }: Project): void {
  if (engine.state.isOpen && !engine.building && !configuration.session) engine.close();
}
