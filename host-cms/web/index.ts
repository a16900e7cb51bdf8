/** The HTTP server: public routes, the admin pages and the API. */

export type { Server } from "./server.ts";
