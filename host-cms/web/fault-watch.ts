import { statfsSync } from "node:fs";
import { join } from "node:path";
import type { FastifyBaseLogger } from "fastify";
import { messageOf } from "../../plugin/core/index.ts";
import { type DatabaseFault, faultOf, REMEDIES } from "../database/index.ts";
import type { Site } from "../features/index.ts";

/** A small write may still fit into a file that SQLite has already, so success alone does not show room. */
const ROOM_BYTES = 2 ** 20;

/** Remembers that a database which answers is damaged or takes no writes, until that is over. */
export class FaultWatch {
  fault: DatabaseFault | undefined;
  readonly #site: Site;
  readonly #log: FastifyBaseLogger;

  constructor(site: Site, log: FastifyBaseLogger) {
    [this.#site, this.#log] = [site, log];
    site.db.onFailure = (error) => this.note(error);
  }

  /** Says whether the error is such a fault. */
  note(error: unknown): boolean {
    const fault = faultOf(error);
    // Damage does not heal, and hides any lesser fault.
    if (fault && fault !== this.fault && this.fault !== "damaged") {
      this.fault = fault;
      const pages = this.#site.offprint ? " Pages that it cannot give are served from their files." : "";
      this.#log.error(`${messageOf(error).replace(/\.$/, "")}: ${REMEDIES[fault]}${pages}`);
    }
    return fault !== undefined;
  }

  /** Finds out whether writes work again. */
  async retry(): Promise<void> {
    const { db, dir } = this.#site;
    if (this.fault === undefined || this.fault === "damaged") return;
    try {
      const disk = db.dialect === "sqlite" ? statfsSync(join(dir, "data")) : undefined;
      if (disk && disk.bavail * disk.bsize < ROOM_BYTES) return;
      // Two steps, since SQLite writes nothing for an update that changes nothing.
      await db.transaction(async () => {
        for (const step of [1, -1])
          await db.query("UPDATE counters SET value = value + ? WHERE name = 'node'", [step]);
      });
    } catch {
      return;
    }
    this.fault = undefined;
    this.#log.info("The database can be written again.");
  }
}
