/** Rows name the remote site and not its connection, so that a setting with another `url` trusts none of them. */
import type { PostState } from "../../../plugin/hosts/index.ts";
import { type Entity, INTEGER, TEXT, TEXT_KEY, TEXT_OR_NULL } from "./entity.ts";

export type ConnectionRow = {
  site: string;
  /** Nodes up to this id were here before the connection, and are not sent. Null until the first run. */
  highest_id: number | null;
  /** The run that has the connection now, as JSON. */
  holder: string | null;
  /** Rises every few seconds while that run is alive. */
  heartbeat: number;
  /** 1 if a pull should come before its time. */
  wanted: number;
  /** How the last run ended, as JSON. */
  last_run: string | null;
};

export const ConnectionEntity: Entity<ConnectionRow> = {
  name: "Connection",
  tableName: "connections",
  columns: {
    site: TEXT_KEY,
    highest_id: { type: "integer", nullable: true },
    holder: TEXT_OR_NULL,
    heartbeat: INTEGER,
    wanted: INTEGER,
    last_run: TEXT_OR_NULL,
  },
};

/** A `PostState`. `detail` has its optional parts, as JSON. */
export type ConnectionPostRow = Pick<PostState, "uuid" | "hash" | "revision" | "status"> & {
  site: string;
  post_key: string | null;
  detail: string | null;
};

export const ConnectionPostEntity: Entity<ConnectionPostRow> = {
  name: "ConnectionPost",
  tableName: "connection_posts",
  columns: {
    site: TEXT_KEY,
    uuid: TEXT_KEY,
    post_key: TEXT_OR_NULL,
    hash: TEXT,
    revision: INTEGER,
    status: TEXT,
    detail: TEXT_OR_NULL,
  },
};

/** What an adapter keeps between runs. */
export const ConnectionNoteEntity: Entity<{ site: string; name: string; value: string }> = {
  name: "ConnectionNote",
  tableName: "connection_notes",
  columns: { site: TEXT_KEY, name: TEXT_KEY, value: TEXT },
};
