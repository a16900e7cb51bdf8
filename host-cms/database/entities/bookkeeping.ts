import { type Entity, INTEGER, INTEGER_KEY, TEXT, TEXT_KEY, TEXT_OR_NULL } from "./entity.ts";

/**
 * - `node`: the highest id that any node has had.
 * - `change`: rises with each change to any node.
 * - `searched`: the value of `change` up to which the search index is current.
 * - `uploads-indexed`: exists once `upload_links` covers the nodes that are older than that table.
 * - `uploads-changed`: rises when an upload is deleted or restored.
 */
export type CounterName = "node" | "change" | "searched" | "uploads-indexed" | "uploads-changed";

export const CounterEntity: Entity<{ name: CounterName; value: number }> = {
  name: "Counter",
  tableName: "counters",
  columns: { name: TEXT_KEY, value: INTEGER },
};

/** What a webhook's sender last said about each node, as JSON. */
export const WebhookEntryEntity: Entity<{ uuid: string; entry: string }> = {
  name: "WebhookEntry",
  tableName: "webhook_entries",
  columns: { uuid: TEXT_KEY, entry: TEXT },
};

/** Long-running work that was started in the admin pages. */
export type JobRow = {
  id: number;
  title: string;
  /** The admin page that started it. */
  back: string;
  done: number;
  total: number;
  /** When its process last reported progress. */
  heard: string;
  /** JSON. Null while it runs. */
  result: string | null;
};

export const JobEntity: Entity<JobRow> = {
  name: "Job",
  tableName: "jobs",
  columns: {
    id: INTEGER_KEY,
    title: TEXT,
    back: TEXT,
    done: INTEGER,
    total: INTEGER,
    heard: TEXT,
    result: TEXT_OR_NULL,
  },
};
