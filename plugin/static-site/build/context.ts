import type { SiteSource } from "../source.ts";
import type { ExposedNodes } from "./exposed-nodes.ts";
import type { LinkGraph } from "./link-graph.ts";
import type { BuildOptions } from "./options.ts";
import type { OutputFolder } from "./output-folder.ts";
import type { RouteFileTable } from "./route-table.ts";

/** The state that the steps of a build share. It lives from one run to the next. */
export interface BuildContext {
  source: SiteSource;
  options: BuildOptions;
  table: RouteFileTable;
  graph: LinkGraph;
  output: OutputFolder;
  exposed: ExposedNodes;
}
