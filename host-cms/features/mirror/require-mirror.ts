import { type Offprint, OffprintError } from "../../../plugin/index.ts";
import type { Site } from "../site.ts";

/** The site's mirror. Throws if the `mirror` setting is off. */
export function requireMirror({ offprint, settings }: Pick<Site, "offprint" | "settings">): Offprint {
  if (offprint) return offprint;
  const message = `${settings.path}: "mirror" is false, so there is no archive. Set it to true.`;
  throw new OffprintError("no-plugin", message);
}
