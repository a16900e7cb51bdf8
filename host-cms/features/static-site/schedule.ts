import type { LeaderTask } from "../../database/index.ts";
import type { Web } from "../server-context.ts";
import { rebuilderOf } from "./rebuild.ts";

/** How often other processes' saves and the clock are looked at. A look makes no query. */
const LOOK_MS = 200;
/** After a run that could not finish. */
const RETRY_MS = 5000;

/** Rebuilds after saves and on the interval, as the settings say at the time. A save never waits for it. */
export function rebuildDuty(web: Web): LeaderTask {
  return async () => {
    const { site } = web;
    const rebuilder = rebuilderOf(web);
    let seen: { pulse: number; settings: object } | undefined;
    let [lastWhole, notBefore] = [performance.now(), 0];
    let [isOn, isRunning] = [true, false];

    const look = async (): Promise<void> => {
      const settings = site.settings.current;
      const { rebuildOn, rebuildSeconds } = settings;
      if (!isOn || isRunning || performance.now() < notBefore) return;
      if (rebuildOn.length === 0 && rebuildSeconds === 0) return;
      const pulse = site.pulse.read();
      const isDue = rebuildSeconds > 0 && performance.now() - lastWhole >= rebuildSeconds * 1000;
      const hasChanged = rebuildOn.length > 0 && (seen?.pulse !== pulse || seen.settings !== settings);
      if (!isDue && !hasChanged) return;
      isRunning = true;
      // A page built on request must still follow its node, above all when that is unpublished.
      const make = isDue || rebuildOn.includes("save") ? "all" : "existing";
      const finished = await rebuilder.attempt({ make, quick: !isDue });
      seen = finished ? { pulse, settings } : undefined;
      notBefore = finished ? 0 : performance.now() + RETRY_MS;
      if (isDue) lastWhole = performance.now();
      isRunning = false;
    };

    const timer = setInterval(look, LOOK_MS).unref();
    return async () => {
      isOn = false;
      clearInterval(timer);
      await rebuilder.settled();
    };
  };
}
