/** The entry point `offprint/typeorm`: a host made from an application's TypeORM entities. */

export { type TypeOrmHost, typeOrmHost } from "./host.ts";
export type { EntityMapping as Mapping } from "./mapping.ts";
export type { TypeOrmHostOptions } from "./options.ts";
