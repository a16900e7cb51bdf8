/** The HTTP server: public routes, the admin pages and the API. */

export { type CmsServer, createServer } from "./server.ts";
