import type { LeaderTask } from "../../database/index.ts";
import type { ServerContext } from "../server-context.ts";
import { buildQueueOf } from "./build-queue.ts";

/** How often to check for saves by any process, and whether the interval is over. A check makes no query. */
const POLL_MS = 200;
/** The pause after a build that failed. */
const RETRY_MS = 5000;

/** Rebuilds after saves and on the interval, as the current settings say. A save never waits for it. */
export function scheduledRebuildTask(context: ServerContext): LeaderTask {
  return async () => {
    const { site } = context;
    const buildQueue = buildQueueOf(context);
    let seen: { lastChange: number; settings: object } | undefined;
    let [lastFullBuild, notBefore] = [performance.now(), 0];
    let [isActive, isRunning] = [true, false];

    const poll = async (): Promise<void> => {
      const settings = site.settings.current;
      const { rebuildOn, rebuildSeconds } = settings;
      if (!isActive || isRunning || performance.now() < notBefore) return;
      if (rebuildOn.length === 0 && rebuildSeconds === 0) return;
      const lastChange = site.changeNotifier.version();
      const isDue = rebuildSeconds > 0 && performance.now() - lastFullBuild >= rebuildSeconds * 1000;
      const hasChanged =
        rebuildOn.length > 0 && (seen?.lastChange !== lastChange || seen.settings !== settings);
      if (!isDue && !hasChanged) return;
      isRunning = true;
      // A page that was built on request must be kept up to date, above all when its node is unpublished.
      const make = isDue || rebuildOn.includes("save") ? "all" : "existing";
      const finished = await buildQueue.tryRun({ make, quick: !isDue });
      seen = finished ? { lastChange, settings } : undefined;
      notBefore = finished ? 0 : performance.now() + RETRY_MS;
      if (isDue) lastFullBuild = performance.now();
      isRunning = false;
    };

    const timer = setInterval(poll, POLL_MS).unref();
    return async () => {
      isActive = false;
      clearInterval(timer);
      await buildQueue.whenIdle();
    };
  };
}
