export { type TypeOrmHost, typeOrmHost } from "./host.ts";
export type { Mapping } from "./mapping.ts";
export type { TypeOrmHostOptions } from "./options.ts";
