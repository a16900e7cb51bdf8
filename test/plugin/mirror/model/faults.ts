import fs from "node:fs";

/** Every call by which the writer changes the disk. */
const STEPS = [
  "writeFileSync",
  "fsyncSync",
  "linkSync",
  "renameSync",
  "unlinkSync",
  "mkdirSync",
  "copyFileSync",
];

/**
 * Makes one step of a site's work go wrong. A step is a change to the disk, or a commit.
 * `error`: that step fails. `crash`: it and all that follows never happen, as after `kill -9`.
 * `race`: an editor writes just before it.
 */
export class Faults {
  dead = false;
  fired = 0;
  #armed;

  async attach({ offprint, db }) {
    this.dead = false;
    const faulty = { ...fs };
    for (const name of STEPS) {
      faulty[name] = (...args) => {
        this.#step(
          name === "writeFileSync" ? () => fs.writeFileSync(args[0], args[1].slice(0, 200)) : undefined,
        );
        return fs[name](...args);
      };
    }
    await offprint.configure({ fs: faulty });

    const transaction = db.transaction.bind(db);
    db.transaction = (work) =>
      transaction(async () => {
        const result = await work();
        this.#step();
        return result;
      });
  }

  arm(fault) {
    this.#armed = fault && { ...fault };
  }

  #step(halfDone = () => {}) {
    if (this.#armed && this.#armed.after-- === 0) {
      const { kind, race } = this.#armed;
      this.fired++;
      if (kind === "race") return race();
      halfDone();
      this.dead = kind === "crash";
    } else if (!this.dead) return;
    throw Object.assign(new Error("ENOSPC: injected fault"), { code: "ENOSPC", injected: true });
  }
}
