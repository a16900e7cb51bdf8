import type { EntityTarget } from "typeorm";
import type { Format, Status } from "../../core/index.ts";

/** A property whose value needs converting on the way to the node and back. */
type Converted<Entity, Value> = {
  [Name in keyof Entity & string]: {
    column: Name;
    toNode(stored: Entity[Name]): Value;
    toColumn(value: Value): Entity[Name];
  };
}[keyof Entity & string];

/** The property of the entity that holds one part of a node. */
export type Column<Entity, Value> = (keyof Entity & string) | Converted<Entity, Value>;

/** How an entity's rows appear as nodes. Offprint's own tables hold each part that has no column. */
export interface Mapping<Entity = Record<string, unknown>> {
  entity: EntityTarget<Entity>;
  /** The node type of these rows. Default: `page`. */
  type?: string;
  /** What the body column holds. Default: `filtered_html`. */
  format?: Format;
  title: Column<Entity, string>;
  body: Column<Entity, string>;
  alias?: Column<Entity, string | null>;
  /** A boolean column, or text in which anything but `published` is a draft. */
  status?: Column<Entity, Status>;
  author?: Column<Entity, string>;
  language?: Column<Entity, string>;
  description?: Column<Entity, string>;
  created?: Column<Entity, string>;
  modified?: Column<Entity, string>;
  /** A column that holds a list of names, by vocabulary. */
  terms?: Record<string, Column<Entity, string[]>>;
  /** A column, by the name of the custom field. */
  fields?: Record<string, Column<Entity, unknown>>;
  /** Values for the other columns of a row that is made from a new file. */
  defaults?: Partial<Entity>;
}
