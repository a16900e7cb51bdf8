import type { Format, Node, Status, Terms } from "../core/index.ts";

/** The `offprint.version` that is written, and the highest that is read. */
export const FILE_VERSION = 1;

/** The vocabulary of a `DC.subject` that names none. */
export const DEFAULT_VOCABULARY = "tags";

/** What goes into a file: a node whose `html` already holds file links, and head elements to carry over. */
export interface PageToWrite extends Omit<Node, "body" | "trashed"> {
  /** Head elements that a person added, each as well-formed markup. */
  extraHead: string[];
}

/** What a file says. A key is absent where the file is silent, so that the node keeps its value. */
export interface Page {
  /** The three places that hold the title. The one that differs from the known title wins. */
  titles: { h1?: string; title?: string; dc?: string };
  /** The content as `filterHtml(…, "full_html")` gives it, with links as the file has them. */
  html: string;
  uuid?: string;
  id?: number;
  /** Null when the file says that the node has no alias. */
  alias?: string | null;
  type?: string;
  status?: Status;
  format?: Format;
  revision?: number;
  author?: string;
  created?: string;
  modified?: string;
  language?: string;
  /** Like `terms`, `fields` and `formerAliases`: empty if removed, absent if the metadata was stripped. */
  description?: string;
  terms?: Terms;
  fields?: Record<string, unknown>;
  formerAliases?: string[];
  managedBy?: string;
  extraHead: string[];
  /** Whether the file has its `</body>` or `</html>`. Hand-written files may leave both out. */
  closed: boolean;
  /** What a person should know about how the file was read, such as a guessed encoding. */
  notes: string[];
}
