import { type Entity, TEXT, TEXT_KEY } from "./entity.ts";

export const ROLES = ["admin", "editor"] as const;
export type Role = (typeof ROLES)[number];

export type UserRow = {
  name: string;
  role: Role;
  /** A salted hash. */
  password: string;
};

export const UserEntity: Entity<UserRow> = {
  name: "User",
  tableName: "users",
  columns: { name: TEXT_KEY, role: TEXT, password: TEXT },
};

/** `token` is a hash of the cookie's value, so that a copy of the database opens no session. */
export const SessionEntity: Entity<{ token: string; user_name: string; expires: string }> = {
  name: "Session",
  tableName: "sessions",
  columns: {
    token: TEXT_KEY,
    user_name: { type: "text", foreignKey: { target: "User", onDelete: "CASCADE" } },
    expires: TEXT,
  },
};

/**
 * The table has no primary key, but TypeORM insists on one, so all columns stand in for it. Two attempts in one
 * second are equal rows, which `find` would merge: use `countBy`.
 */
export const LoginAttemptEntity: Entity<{ name: string; address: string; at: string }> = {
  name: "LoginAttempt",
  tableName: "login_attempts",
  columns: { name: TEXT_KEY, address: TEXT_KEY, at: TEXT_KEY },
};
