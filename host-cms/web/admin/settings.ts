import { flag } from "../../../plugin/core/index.ts";

export const adminSettings = {
  /** Answer for /admin only to a browser on the server's own machine. */
  adminLoopbackOnly: flag.default(false),
};
