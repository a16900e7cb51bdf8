/** Keeps this site in step with a WordPress or a Ghost that runs elsewhere. */

export { loadAdapter, rememberSecret, secretOf } from "./adapters.ts";
export { addConnection } from "./add.ts";
export { takeLease } from "./lease.ts";
export { askConnectionToPull, connectionNamesOf, forgetConnectedNodes, headsOfConnection } from "./nodes.ts";
export { fetchUploadFromConnections, restoreFreshClone } from "./open.ts";
export { nodeAtPostAddress } from "./post-address.ts";
export { restoreToConnection } from "./restore.ts";
export { serveConnections } from "./serve.ts";
export { type Connection, connectionSettings, connectionsOf } from "./settings.ts";
export {
  type ConnectionResult,
  type ConnectionStatus,
  connectionStatuses,
  syncNamedConnection,
} from "./sync.ts";
