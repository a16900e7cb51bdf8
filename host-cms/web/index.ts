/** The HTTP server: public routes, the admin pages and the API. */

export { type CmsServer, type CmsServer as Server, createServer } from "./server.ts";
