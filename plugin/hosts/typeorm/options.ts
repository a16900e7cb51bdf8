import type { DataSource } from "typeorm";
import { z } from "zod";
import {
  anyObjectSchema,
  BODY_FORMATS,
  checkOptions,
  functionSchema,
  isObject,
  looseEnumSchema,
  OffprintError,
  optionsSchema,
  type Problem,
  requireMethods,
  textSchema,
} from "../../core/index.ts";
import { mappedColumnsOf } from "./mapped-columns.ts";
import type { EntityMapping } from "./mapping.ts";

export interface TypeOrmHostOptions {
  /** Called for a row or a file that could not be mirrored. Default: a process warning. */
  onProblem?: (problem: Problem) => void;
}

export const hostOptions = optionsSchema({
  onProblem: functionSchema<(problem: Problem) => void>(),
}).partial();

const isConverted = (value: unknown): boolean =>
  isObject(value) &&
  typeof value.column === "string" &&
  [value.toNode, value.toColumn].every((convert) => typeof convert === "function");
const column = z.custom(
  (value) => typeof value === "string" || isConverted(value),
  "must be a property's name, or { column, toNode, toColumn }",
);
const optionalColumn = column.optional();
const columns = z.record(z.string(), column, { error: 'must be an object such as { tags: "keywords" }' });

// Strict, because a misspelt `status` key would make every draft look published.
const mapping = optionsSchema(
  {
    entity: z.custom(Boolean, "must be an entity's class, schema or name"),
    type: textSchema.optional(),
    format: looseEnumSchema(BODY_FORMATS).optional(),
    title: column,
    body: column,
    alias: optionalColumn,
    status: optionalColumn,
    author: optionalColumn,
    language: optionalColumn,
    description: optionalColumn,
    created: optionalColumn,
    modified: optionalColumn,
    terms: columns.optional(),
    fields: columns.optional(),
    defaults: anyObjectSchema().optional(),
  } satisfies Record<keyof EntityMapping, z.ZodType>,
  { strict: true },
);

function refuse(message: string): never {
  throw new OffprintError("bad-mapping", message);
}

export function checkDataSource(source: DataSource): void {
  requireMethods("typeOrmHost", "the data source", source, ["getMetadata", "hasMetadata"]);
  const { isInitialized, options } = source;
  if (!isInitialized) refuse("the data source is not ready. Await its initialize() first.");
  if (!["postgres", "sqlite", "better-sqlite3"].includes(options.type))
    refuse(`a ${options.type} database cannot be mirrored. Use SQLite or PostgreSQL.`);
  if (options.type !== "postgres" && /^$|:memory:|mode=memory/.test(String(options.database)))
    refuse("an in-memory database cannot be mirrored, as Offprint opens connections of its own. Use a file.");
}

/** Checks the mappings against the application's entities, before anything touches its database. */
export function checkMappings(source: DataSource, given: unknown): [EntityMapping, ...EntityMapping[]] {
  const tables = new Set<string>();
  const [first, ...more] = [given].flat().map((one, index) => {
    const caller = `typeOrmHost, mapping ${index + 1}`;
    const checked = checkOptions(caller, mapping, one, "bad-mapping") as EntityMapping;
    if (!source.hasMetadata(checked.entity)) {
      const known = source.entityMetadatas.map(({ name }) => name).join(", ");
      refuse(
        `${caller}: "entity" is not among the data source's entities. Add it there, or choose from ${known}.`,
      );
    }
    const metadata = source.getMetadata(checked.entity);
    if (metadata.primaryColumns.length !== 1)
      refuse(`${metadata.name} cannot be mirrored. Give it a primary key of one column.`);
    mappedColumnsOf(checked, metadata);
    tables.add(metadata.tablePath);
    return checked;
  });
  if (!first || tables.size <= more.length)
    refuse("the mappings must be a list with one for each table to mirror.");
  return [first, ...more];
}
