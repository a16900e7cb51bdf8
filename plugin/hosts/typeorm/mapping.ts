import type { EntityTarget } from "typeorm";
import type { BodyFormat, Status } from "../../core/index.ts";

/** A property whose value needs converting on the way to the node and back. */
type Converted<Entity, Value> = {
  [Name in keyof Entity & string]: {
    column: Name;
    toNode(stored: Entity[Name]): Value;
    toColumn(value: Value): Entity[Name];
  };
}[keyof Entity & string];

/** The property of the entity that holds one part of a node. */
export type ColumnMapping<Entity, Value> = (keyof Entity & string) | Converted<Entity, Value>;

/** How an entity's rows appear as nodes. Offprint's own tables hold each part that has no column. */
export interface EntityMapping<Entity = Record<string, unknown>> {
  entity: EntityTarget<Entity>;
  /** The node type of these rows. Default: `page`. */
  type?: string;
  /** What the body column holds. Default: `filtered_html`. */
  format?: BodyFormat;
  title: ColumnMapping<Entity, string>;
  body: ColumnMapping<Entity, string>;
  alias?: ColumnMapping<Entity, string | null>;
  /** A boolean column, or text in which anything but `published` is a draft. */
  status?: ColumnMapping<Entity, Status>;
  author?: ColumnMapping<Entity, string>;
  language?: ColumnMapping<Entity, string>;
  description?: ColumnMapping<Entity, string>;
  created?: ColumnMapping<Entity, string>;
  modified?: ColumnMapping<Entity, string>;
  /** A column that holds a list of names, by vocabulary. */
  terms?: Record<string, ColumnMapping<Entity, string[]>>;
  /** A column, by the name of the custom field. */
  fields?: Record<string, ColumnMapping<Entity, unknown>>;
  /** Values for the other columns of a row that is made from a new file. */
  defaults?: Partial<Entity>;
}
