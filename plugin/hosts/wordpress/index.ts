/** Reads and writes a live WordPress through its REST API, for a connection. */
import type { RemoteAdapter } from "../connections/index.ts";
import { HttpClient } from "../http/index.ts";
import { WordPressConnection } from "./connection.ts";
import { detectWordPress } from "./discover.ts";
import { SECRET_HINT } from "./rest-api.ts";

export const wordpressAdapter: RemoteAdapter = {
  label: "WordPress",
  secretHint: SECRET_HINT,
  needsUser: true,

  async detect(url, { signal }) {
    const http = new HttpClient({ signal });
    try {
      return await detectWordPress(http, url);
    } finally {
      http.close();
    }
  },

  open: (options) => new WordPressConnection(options),
};
