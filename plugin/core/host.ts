import type { OffprintError, Problem } from "./errors.ts";
import type { Node, NodeInput, Origin } from "./node.ts";
import type { Sql } from "./sql.ts";

/** A node without its content: enough to tell whether it has changed, and where links to it lead. */
export type Head = Pick<
  Node,
  "id" | "uuid" | "alias" | "type" | "status" | "revision" | "managedBy" | "trashed"
>;

/** The callbacks that a host runs. It shows the problems they return to the person who made the change. */
export interface Hooks {
  /** After the commit, also when nodes come back from the trash. */
  saved?(nodes: Node[], origin: Origin): Promise<Problem[]>;
  /** After the commit. */
  deleted?(nodes: Node[], origin: Origin): Promise<Problem[]>;
  /** Before a page is shown. `node` is the node now at that site path, if any. The hook may save nodes. */
  viewing?(path: string, node: Head | undefined): Promise<void> | undefined;
}

/** All that the plugin needs from a CMS. */
export interface Host {
  /** The database for the ledger. `save` and `trash` join a transaction that is open on it. */
  readonly sql: Sql;
  /** Every node, those in the trash too, in batches. */
  heads(): AsyncIterable<Head[]>;
  /** The nodes that exist among these, those in the trash too. */
  load(uuids: string[]): Promise<Node[]>;
  /** The node outside the trash that each site path leads to: by alias, `node/<id>`, or else former alias. */
  locate(paths: string[]): Promise<Map<string, Head>>;
  /** A node as it was, if that revision is still held. */
  revision(uuid: string, revision: number): Promise<Node | undefined>;
  /**
   * Returns the saved node or the error for each input. `html` is already filtered and is stored as it is.
   * `id` is used if it is free, `revision` if it is higher than the next, and `modified` if it is given. When
   * the alias changes, the old one joins `formerAliases`. An input that changes nothing makes no revision.
   */
  save(inputs: NodeInput[], origin: Origin): Promise<(Node | OffprintError)[]>;
  trash(uuids: string[], origin: Origin): Promise<void>;
  /**
   * Only for a host that stores `publishAt` and publishes such drafts at their time. Returns the zone of times that
   * name none. Other hosts are never given a `publishAt`, and `DCTERMS.available` just stays in their files.
   */
  scheduleTimeZone?(): string;
  /** Returns a function that detaches the hooks again. */
  attach(hooks: Hooks): () => void;
}
