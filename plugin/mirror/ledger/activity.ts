import { isoTimestamp } from "../../core/index.ts";
import { LedgerTable } from "./table.ts";

/** One line of the activity log: a file was read, written or reported. */
export interface ActivityEvent {
  id: number;
  at: string;
  /** The kind of a step, or the code of a notice or problem. */
  kind: string;
  file: string;
  nodeId?: number;
  message: string;
  /** A person should look: something was replaced, dropped or left undone. */
  attention: boolean;
}

export type NewActivityEvent = Omit<ActivityEvent, "id" | "at">;

const MAX_EVENTS = 2000;
/** SQLite takes at most 500 terms in a union. */
const ROWS_AT_ONCE = 250;

/** The latest events, from every process. */
export class ActivityLog extends LedgerTable {
  #untilPruning = 0;

  /** Needs a transaction. */
  async add(events: NewActivityEvent[]): Promise<void> {
    if (events.length === 0) return;
    const at = isoTimestamp();
    const details = events.slice(-MAX_EVENTS).map((event) => JSON.stringify({ at, ...event }));
    const last = "(SELECT COALESCE(MAX(id), 0) FROM offprint_events)";
    for (let start = 0; start < details.length; start += ROWS_AT_ONCE) {
      const some = details.slice(start, start + ROWS_AT_ONCE);
      const rows = some.map((_, index) => `SELECT ${last} + ${index + 1}, ?`).join(" UNION ALL ");
      await this.sql.query(`INSERT INTO offprint_events (id, detail) ${rows}`, some);
    }
    this.#untilPruning -= details.length;
    if (this.#untilPruning > 0) return;
    this.#untilPruning = MAX_EVENTS / 10;
    await this.sql.query(`DELETE FROM offprint_events WHERE id <= ${last} - ${MAX_EVENTS}`);
  }

  /** Newest first. */
  async list({ after = 0, limit = 50 } = {}): Promise<ActivityEvent[]> {
    const select = "SELECT id, detail FROM offprint_events WHERE id > ? ORDER BY id DESC LIMIT ?";
    const rows = await this.sql.query<{ id: number; detail: string }>(select, [after, limit]);
    return rows.map(({ id, detail }) => ({ id, ...JSON.parse(detail) }));
  }
}
