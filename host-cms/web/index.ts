/** The HTTP server: public routes, the admin pages and the API. */

export { createServer, type Server } from "./server.ts";
