import { errorCode, OffprintError } from "../../core/index.ts";
import { UNREACHABLE_ERROR_CODE } from "./target.ts";

const AFTER_LOST_CONNECTION_MS = [200, 1000];
/** Together with the longest wait, well within the five minutes that the lease on a target lasts. */
const WHILE_BUSY_MS = [500, 1000, 2000, 4000, 8000, 16_000];
const LONGEST_WAIT_MS = 20_000;

/** The server is there, and asks to be tried again later. */
export class ServerBusyError extends OffprintError {
  /** The wait that the server asked for, or 0. */
  readonly retryAfterMs: number;

  constructor(message: string, retryAfterMs = 0) {
    super(UNREACHABLE_ERROR_CODE, message);
    this.retryAfterMs = retryAfterMs;
  }
}

/** The wait that a `Retry-After` header asks for: seconds, or a date (RFC 9110, section 10.2.3). */
export function retryAfterMs(header: string | null): number {
  if (header === null) return 0;
  return (/^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now()) || 0;
}

/** How long to wait before the next try, given the retries made so far. Undefined means giving up. */
export function retryDelay(error: unknown, retries: number): number | undefined {
  if (!(error instanceof ServerBusyError))
    return errorCode(error) === UNREACHABLE_ERROR_CODE ? AFTER_LOST_CONNECTION_MS[retries] : undefined;
  const most = WHILE_BUSY_MS[retries];
  // Random jitter keeps calls that were refused together from all retrying together.
  return most && Math.min(Math.max((most * (1 + Math.random())) / 2, error.retryAfterMs), LONGEST_WAIT_MS);
}
