import { vi } from "vitest";
import { Database } from "../../../../../host-cms/database/database.ts";
import { HttpClient, HttpError } from "../../../../../plugin/hosts/http/index.ts";

export class Crash extends Error {}

const lostConnection = () => new HttpError("http-cut-off", "http://127.0.0.1/", "the connection was cut.");

/**
 * Makes things go wrong at chosen steps of a sync. A step is a request, or a transaction of the database.
 *
 * - `unsent` and `lost-reply`: the request fails, before or after WordPress has carried it out.
 * - `crash-before` and `crash-after`: the process dies, so that nothing more is stored or sent.
 * - `race`: `onRace` runs just before the step.
 */
export class Faults {
  fired = 0;
  firedFaults = new Set();
  writes = 0;
  hasCrashed = false;
  #armed = [];
  #depth = 0;

  constructor(onRace) {
    this.onRace = onRace;
    const faults = this;
    const [request, transaction] = [HttpClient.prototype.request, Database.prototype.transaction];
    this.spies = [
      vi.spyOn(HttpClient.prototype, "request").mockImplementation(function (url, options) {
        const isWrite = (options?.method ?? "GET") !== "GET";
        faults.writes += Number(isWrite);
        return faults.#step(isWrite ? "write" : "read", () => request.call(this, url, options));
      }),
      vi.spyOn(Database.prototype, "transaction").mockImplementation(function (work) {
        const counted = async () => {
          faults.#depth++;
          try {
            return await work();
          } finally {
            faults.#depth--;
          }
        };
        if (faults.#depth > 0) return transaction.call(this, work);
        return faults.#step("transaction", () => transaction.call(this, counted));
      }),
    ];
  }

  /** Each fault has `kind`, the sort of step that it is `on`, and how many of those come `after` arming and before it. */
  arm(faults) {
    this.#armed = faults.map((fault) => ({ ...fault, given: fault }));
    this.hasCrashed = false;
  }

  restore() {
    for (const spy of this.spies) spy.mockRestore();
  }

  async #step(on, proceed) {
    if (this.hasCrashed) throw new Crash();
    const due = this.#armed.filter((fault) => fault.on === on && fault.after-- === 0);
    this.fired += due.length;
    for (const { given } of due) this.firedFaults.add(given);
    const has = (kind) => due.some((fault) => fault.kind === kind);
    const crash = () => {
      this.hasCrashed = true;
      return new Crash();
    };
    for (const fault of due) if (fault.kind === "race") await this.onRace(fault);
    if (has("crash-before")) throw crash();
    if (has("unsent")) throw lostConnection();
    const result = await proceed();
    if (has("crash-after")) throw crash();
    if (has("lost-reply")) throw lostConnection();
    return result;
  }
}
