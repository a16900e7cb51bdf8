import type { Node } from "../core/index.ts";

/** The `offprint.version` that is written, and the highest that is read. */
export const FILE_FORMAT_VERSION = 1;

/** The vocabulary of a `DC.subject` that names none. */
export const DEFAULT_VOCABULARY = "tags";

/** What goes into a file: a node whose links already lead to files, and head elements to keep. */
export interface PageToWrite extends Omit<Node, "body" | "trashed"> {
  /** Head elements that a person added, each as well-formed markup. */
  extraHead: string[];
}

/**
 * What was read from a file. A key is absent where the file does not give it, so that the node keeps its value.
 * `alias` is null if the file says that there is none. `description`, `terms`, `fields` and `formerAliases` are
 * empty if a person removed them, and absent if an editor stripped the metadata.
 */
export interface ParsedPage extends Partial<Omit<Node, "title" | "body" | "managedBy" | "trashed">> {
  /** The three places that hold the title. The one that differs from the known title wins. */
  titles: { h1?: string; title?: string; dc?: string };
  /** The content as `filterHtml(…, "full_html")` gives it, with links as the file has them. */
  html: string;
  managedBy?: string;
  extraHead: string[];
  /** Whether the file has its `</body>` or `</html>`. Hand-written files may leave both out. */
  closed: boolean;
  /** What a person should know about how the file was read, such as a guessed encoding. */
  notes: string[];
}
