import { errorCode, errorMessage, LIMITS } from "../../plugin/core/index.ts";
import { OffprintError } from "../../plugin/index.ts";
import { DATABASE_REMEDIES, databaseFaultOf } from "../database/index.ts";

const STATUS_BY_CODE: Record<string, number> = {
  unauthorised: 401,
  forbidden: 403,
  "not-found": 404,
  outdated: 409,
  "alias-taken": 409,
  "read-only": 409,
  exists: 409,
  "too-large": 413,
  locked: 503,
  "no-database": 503,
  unwritten: 507,
};

export interface HttpFailure {
  status: number;
  code: string;
  message: string;
}

/** The status and message to send for an error. The cause of an unexpected error goes only to the log. */
export function toHttpFailure(error: unknown): HttpFailure {
  const [code, fault] = [errorCode(error), databaseFaultOf(error)];
  if (fault) return { status: 503, code: `database-${fault}`, message: DATABASE_REMEDIES[fault] };
  if (error instanceof OffprintError)
    return { status: STATUS_BY_CODE[code] ?? 400, code, message: error.message };
  if (code === "FST_ERR_CTP_BODY_TOO_LARGE") {
    const message = `the request is larger than ${LIMITS.requestBytes / 2 ** 20} MB. Split the page.`;
    return { status: 413, code: "too-large", message };
  }
  const status = error instanceof Error && "statusCode" in error ? Number(error.statusCode) : 500;
  if (status >= 400 && status < 500) return { status, code: "bad-request", message: errorMessage(error) };
  return { status: 500, code: "failed", message: "the server could not do that. Its log says why." };
}

export function throwNotFound(message: string): never {
  throw new OffprintError("not-found", message);
}

export function throwBadInput(message: string): never {
  throw new OffprintError("bad-input", message);
}

export const NO_DATABASE_FAILURE: HttpFailure = {
  status: 503,
  code: "no-database",
  message: "the database is not available, so the site is read-only for now. Try again later.",
};
