/** Reads a Ghost site through its Admin API, for a connection. Nothing is ever written to Ghost. */
import type { RemoteAdapter } from "../connections/index.ts";
import { HttpClient } from "../http/index.ts";
import { asObject } from "../webhooks/payload.ts";
import { ADMIN_API_PATH, jsonOfAnswer, KEY_HINT } from "./admin-api.ts";
import { GhostReader } from "./reader.ts";

export const ghostAdapter: RemoteAdapter = {
  label: "Ghost",
  secretHint: KEY_HINT,
  needsUser: false,

  async detect(url, { signal }) {
    const http = new HttpClient({ signal });
    try {
      // People paste the address of the admin pages too.
      const site = url.replace(/\/ghost(?:[/#?].*)?$|\/+$/, "");
      const answer = await http.request(`${site}${ADMIN_API_PATH}site/`);
      // Ghost redirects to its admin domain, if it has one, and the key is only good there.
      const [base, rest] = answer.url.href.split(ADMIN_API_PATH);
      return rest !== undefined && "version" in asObject(jsonOfAnswer(answer).site) ? base : undefined;
    } finally {
      http.close();
    }
  },

  open: (options) => new GhostReader(options),
};
