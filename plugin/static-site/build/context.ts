import type { SiteSource } from "../source.ts";
import type { LinkBook } from "./link-book.ts";
import type { BuildOptions } from "./options.ts";
import type { Output } from "./output.ts";
import type { Table } from "./table.ts";

/** The state that the steps of a build share. It lives from one run to the next. */
export interface Workshop {
  source: SiteSource;
  options: BuildOptions;
  table: Table;
  book: LinkBook;
  output: Output;
}
