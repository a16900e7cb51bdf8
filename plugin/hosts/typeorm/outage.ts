import { errorCode, errorMessage, OffprintError } from "../../core/index.ts";

/** PostgreSQL's classes 08 and 57P, "too many connections", and the system's codes for a lost socket. */
const UNREACHABLE = /^(?:08|57P0|53300)/;
const SOCKET = /^(?:ECONN|ETIMEDOUT|EPIPE|EHOSTUNREACH|ENETUNREACH|ENOTFOUND|EAI_AGAIN)/;
/** Errors of `pg` and TypeORM that have no code. */
const UNCODED =
  /^(?:Connection terminated|Client has encountered a connection error|timeout exceeded when trying to connect|Query read timeout|Query runner already released)/;
const LOCK_NOT_AVAILABLE = "55P03";

/** `sqlite3` puts the code in the message, and `better-sqlite3` does not. */
export function isSqliteBusy(error: unknown): boolean {
  return `${errorCode(error)} ${errorMessage(error)}`.includes("SQLITE_BUSY");
}

export function databaseLockedError(): OffprintError {
  return new OffprintError("locked", "another program has kept the database locked. Close it and try again.");
}

/** Throws the error, as an OffprintError if it means that the database is locked or unreachable. */
export function rethrowOutage(cause: unknown): never {
  const [code, message] = [errorCode(cause), errorMessage(cause)];
  if (code === LOCK_NOT_AVAILABLE) throw databaseLockedError();
  const fromDriver =
    cause instanceof Error && ("driverError" in cause || "syscall" in cause || "errors" in cause);
  if (!UNREACHABLE.test(code) && !(fromDriver && SOCKET.test(code)) && !UNCODED.test(message)) throw cause;
  throw new OffprintError(
    "no-database",
    `the database cannot be reached (${message || code}). Check that PostgreSQL is running, and try again.`,
    { cause },
  );
}
