import type { EntitySchemaOptions } from "typeorm";

export const ROLES = ["admin", "editor"] as const;
export type Role = (typeof ROLES)[number];

export interface UserRow {
  name: string;
  role: Role;
  /** A salted hash. */
  password: string;
}

export interface SessionRow {
  /** A hash of the cookie's value, so that a copy of the database opens no session. */
  token: string;
  userName: string;
  expires: string;
}

const user: EntitySchemaOptions<UserRow> = {
  name: "User",
  tableName: "users",
  columns: { name: { type: "text", primary: true }, role: { type: "text" }, password: { type: "text" } },
};

const session: EntitySchemaOptions<SessionRow> = {
  name: "Session",
  tableName: "sessions",
  columns: {
    token: { type: "text", primary: true },
    userName: { type: "text", name: "user_name" },
    expires: { type: "text" },
  },
};

/** Nodes are not among these: they move in batches of SQL, and node-row.ts maps them. */
export const entities: EntitySchemaOptions<object>[] = [user, session];
