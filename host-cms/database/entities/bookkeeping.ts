import type { Entity } from "./entity.ts";

/**
 * - `node`: the highest id that any node has had.
 * - `change`: rises with each change to any node.
 * - `searched`: the value of `change` up to which the search index is current.
 * - `uploads-indexed`: exists once `upload_links` covers the nodes that are older than that table.
 */
export type CounterName = "node" | "change" | "searched" | "uploads-indexed";

export const CounterEntity: Entity<{ name: CounterName; value: number }> = {
  name: "Counter",
  tableName: "counters",
  columns: { name: { type: "text", primary: true }, value: { type: "integer" } },
};

/** What a webhook's sender last said about each node, as JSON. */
export const WebhookEntryEntity: Entity<{ uuid: string; entry: string }> = {
  name: "WebhookEntry",
  tableName: "webhook_entries",
  columns: { uuid: { type: "text", primary: true }, entry: { type: "text" } },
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
    id: { type: "integer", primary: true },
    title: { type: "text" },
    back: { type: "text" },
    done: { type: "integer" },
    total: { type: "integer" },
    heard: { type: "text" },
    result: { type: "text", nullable: true },
  },
};
