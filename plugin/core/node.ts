export const BODY_FORMATS = ["filtered_html", "full_html", "markdown", "plain"] as const;
export type BodyFormat = (typeof BODY_FORMATS)[number];

export const STATUSES = ["published", "draft"] as const;
export type Status = (typeof STATUSES)[number];

/** Term names by vocabulary. Vocabularies are sorted by name; terms keep their order; no list is empty. */
export type Terms = Record<string, string[]>;

/** One piece of content. Dates are UTC to the second: `2026-03-01T09:30:00Z`. */
export interface Node {
  id: number;
  uuid: string;
  type: string;
  /** One line: runs of ASCII white space are single spaces. Never empty. */
  title: string;
  /** The node's site path, decoded, in NFC, with no slash at either end. */
  alias: string | null;
  /** The text as it was typed. */
  body: string;
  format: BodyFormat;
  /** The body converted from its format to HTML, as `filterHtml` returns it. Links are site paths. */
  html: string;
  status: Status;
  /** When this draft is to be published. Absent unless it is scheduled. In a save, null cancels that. */
  publishAt?: string | null;
  author: string;
  terms: Terms;
  language: string;
  description: string;
  fields: Record<string, unknown>;
  created: string;
  modified: string;
  /** Counts from 1, and rises with every save that changes something. */
  revision: number;
  /** Site paths that redirect here, sorted. */
  formerAliases: string[];
  /**
   * What keeps this node up to date, if not the CMS: `webhook:<name>`, `connection:<name>`, or
   * `legacy:<prefix>` for a page served in place. People cannot edit such a node until they adopt it, which clears this.
   */
  managedBy: string | null;
  trashed: boolean;
}

/**
 * What a save takes. It updates the node with that `uuid` (taking it out of the trash), or else creates
 * one, for which `title` is required. Keys left out keep their value, or get their default.
 */
export type NodeInput = Partial<Omit<Node, "trashed">>;

/** Where a revision came from. */
export type Origin = "cms" | "file" | "merge" | "import" | "webhook" | "restore" | "connection";

export function isPublic(node: Pick<Node, "status"> & { trashed?: boolean }): boolean {
  return node.status === "published" && !node.trashed;
}

/** A date in the form that nodes hold: `2026-03-01T09:30:00Z`. */
export function isoTimestamp(date: Date | number = Date.now()): string {
  return `${new Date(date).toISOString().slice(0, 19)}Z`;
}

/** Returns true if a date in that form is still to come. */
export function isFuture(date: string, now = Date.now()): boolean {
  return Date.parse(date) > now;
}
