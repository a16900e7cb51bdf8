import type { EntityMetadata } from "typeorm";
import { type Node, type NodeInput, OffprintError } from "../../core/index.ts";
import type { ColumnMapping, EntityMapping } from "./mapping.ts";

export type EntityRow = Record<string, unknown>;
export type ColumnMetadata = EntityMetadata["columns"][number];

/** One column of an entity, and the node property that it holds. */
export interface MappedColumn {
  /** `title`, `terms.tags`, `fields.price`… */
  name: string;
  column: ColumnMetadata;
  /** The change to `node` that a value of this column stands for. */
  toInput(stored: unknown, node: Node): NodeInput;
  valueIn(node: Node): unknown;
  toColumn(node: Node): unknown;
}

const SIMPLE_PROPERTIES = [
  "title",
  "body",
  "alias",
  "status",
  "author",
  "language",
  "description",
  "created",
  "modified",
] as const;

interface Conversion {
  toNode(stored: unknown): unknown;
  toColumn(value: unknown, node: Node): unknown;
}

function typeOf({ type }: ColumnMetadata): string {
  return (typeof type === "function" ? type.name : type).toLowerCase();
}

function dateAsText(stored: unknown): unknown {
  return stored instanceof Date ? stored.toISOString() : stored;
}

/** What a column gets when the mapping gives no conversion of its own. */
function defaultConversion(name: string, column: ColumnMetadata): Conversion {
  const isDate = /^(?:datetime|timestamp)/.test(typeOf(column)) || column.type === Date;
  const toColumn = (value: unknown): unknown =>
    isDate && typeof value === "string" ? new Date(value) : (value ?? null);
  if (name === "status") {
    const isFlag = typeOf(column).startsWith("bool");
    return {
      toNode: (stored) =>
        stored === true || /^\s*published\s*$/i.test(String(stored)) ? "published" : "draft",
      toColumn: (value) => (isFlag ? value === "published" : value),
    };
  }
  // A required column is often unique too, so a node without an alias gets `node-<id>`.
  if (name === "alias")
    return {
      toNode: dateAsText,
      toColumn: (value, { id }) => value ?? (column.isNullable ? null : `node-${id}`),
    };
  if (name.startsWith("terms.")) return { toNode: dateAsText, toColumn: (value) => value ?? [] };
  if (["body", "author", "description"].includes(name)) return { toNode: (stored) => stored ?? "", toColumn };
  return { toNode: dateAsText, toColumn };
}

function columnFor(metadata: EntityMetadata, name: string, property: string | undefined): ColumnMetadata {
  const usable = metadata.columns.filter((column) => !column.relationMetadata || !column.isVirtual);
  const column = usable.find(({ propertyPath }) => propertyPath === property);
  if (column) return column;
  const names = usable.map(({ propertyPath }) => propertyPath).join(", ");
  const cause = `"${name}" is mapped to ${JSON.stringify(property)}, which is not a column`;
  throw new OffprintError("bad-mapping", `${metadata.name}: ${cause}. Choose from ${names}.`);
}

/** `record` with `key` set in its place, or left out if there is no value. */
function withKey<Value>(record: Record<string, Value>, key: string, value: unknown): Record<string, Value> {
  const entries = Object.entries({ ...record, [key]: value });
  const kept = entries.filter(([name]) => name !== key || (value ?? null) !== null);
  return Object.fromEntries(kept) as typeof record;
}

/** Throws if the mapping names a column that the entity does not have. */
export function mappedColumnsOf(mapping: EntityMapping, metadata: EntityMetadata): MappedColumn[] {
  const mapColumn = (
    name: string,
    given: ColumnMapping<EntityRow, unknown> | undefined,
    valueIn: MappedColumn["valueIn"],
    place: (value: unknown, node: Node) => NodeInput,
  ): MappedColumn => {
    const column = columnFor(metadata, name, typeof given === "object" ? given.column : given);
    const conversion: Conversion = typeof given === "object" ? given : defaultConversion(name, column);
    return {
      name,
      column,
      valueIn,
      toInput: (stored, node) => place(conversion.toNode(stored), node),
      toColumn: (node) => conversion.toColumn(valueIn(node), node),
    };
  };
  const format = mapping.format ?? "filtered_html";
  const plain = SIMPLE_PROPERTIES.flatMap((key) => {
    if (mapping[key] === undefined && key !== "title" && key !== "body") return [];
    const toInput = (value: unknown) => ({ [key]: value, ...(key === "body" && { format }) });
    return mapColumn(key, mapping[key], (node) => node[key], toInput);
  });
  const named = (["terms", "fields"] as const).flatMap((group) =>
    Object.entries(mapping[group] ?? {}).map(([key, given]) =>
      mapColumn(
        `${group}.${key}`,
        given,
        (node) => (Object.hasOwn(node[group], key) ? node[group][key] : group === "terms" ? [] : null),
        (value, node) => ({ [group]: withKey(node[group], key, value) }),
      ),
    ),
  );
  return [...plain, ...named];
}
