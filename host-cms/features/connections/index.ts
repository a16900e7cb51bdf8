/** Keeps this site in step with a WordPress or a Ghost that runs elsewhere. */

export { type Connection, connectionSettings, connectionsOf } from "./settings.ts";
