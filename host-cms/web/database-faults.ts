import { statfsSync } from "node:fs";
import { join } from "node:path";
import type { FastifyBaseLogger } from "fastify";
import { errorMessage } from "../../plugin/core/index.ts";
import { CounterEntity, DATABASE_REMEDIES, type DatabaseFault, databaseFaultOf } from "../database/index.ts";
import type { Site } from "../features/index.ts";

/** The free disk space needed to end a fault. A small write can succeed on a full disk, so it proves nothing. */
const MIN_FREE_BYTES = 2 ** 20;

/** Tracks whether a reachable database is damaged, full or read-only. */
export class DatabaseFaultTracker {
  fault: DatabaseFault | undefined;
  readonly #site: Site;
  readonly #log: FastifyBaseLogger;

  constructor(site: Site, log: FastifyBaseLogger) {
    [this.#site, this.#log] = [site, log];
    site.db.onFailure = (error) => this.record(error);
  }

  /** Records and logs the error if it is a database fault. Returns true if it is one. */
  record(error: unknown): boolean {
    const fault = databaseFaultOf(error);
    // Damage is permanent, so no other fault replaces it.
    if (fault && fault !== this.fault && this.fault !== "damaged") {
      this.fault = fault;
      const pages = this.#site.offprint ? " Pages that it cannot give are served from their files." : "";
      this.#log.error(`${errorMessage(error).replace(/\.$/, "")}: ${DATABASE_REMEDIES[fault]}${pages}`);
    }
    return fault !== undefined;
  }

  /** Tries a write, and clears the fault if it succeeds. */
  async retry(): Promise<void> {
    const { db, dir } = this.#site;
    if (this.fault === undefined || this.fault === "damaged") return;
    try {
      const disk = db.dialect === "sqlite" ? statfsSync(join(dir, "data")) : undefined;
      if (disk && disk.bavail * disk.bsize < MIN_FREE_BYTES) return;
      // Two steps, since SQLite writes nothing for an update that changes nothing.
      await db.transaction(async () => {
        for (const step of [1, -1])
          await db.repository(CounterEntity).increment({ name: "node" }, "value", step);
      });
    } catch {
      return;
    }
    this.fault = undefined;
    this.#log.info("The database can be written again.");
  }
}
