import { randomInt } from "node:crypto";
import { closeSync, constants, openSync, readSync, writeSync } from "node:fs";
import { join } from "node:path";
import type { Database } from "./database.ts";
import { keepSession } from "./postgres-session.ts";

const CHANNEL = "offprint_changed";

/** Tells a server, without a query, that some process has changed content. */
export interface ChangeNotifier {
  /** Call after a commit. */
  beat(): Promise<void> | void;
  /** Differs after any process's beat. Cheap enough to call on every request. */
  read(): number;
  close(): Promise<void> | void;
}

/** For processes on one machine: a few bytes in a file beside the database. */
function filePulse(path: string): ChangeNotifier {
  const file = openSync(path, constants.O_RDWR | constants.O_CREAT);
  const bytes = Buffer.alloc(6);
  let own = 0;
  let theirs: number | undefined;
  return {
    beat() {
      own++;
      theirs = undefined;
      try {
        bytes.writeUIntLE(randomInt(2 ** 47), 0, bytes.length);
        writeSync(file, bytes, 0, bytes.length, 0);
      } catch {
        // The save holds. Other processes notice it when they next poll the change counter.
      }
    },
    read() {
      // One read serves all the requests of a turn of the event loop: they had arrived before it.
      if (theirs === undefined) {
        readSync(file, bytes, 0, bytes.length, 0);
        theirs = bytes.readUIntLE(0, bytes.length);
        setImmediate(() => {
          theirs = undefined;
        });
      }
      return theirs + own;
    },
    close: () => closeSync(file),
  };
}

/** For processes anywhere: PostgreSQL's LISTEN and NOTIFY. Only a process that reads the pulse listens. */
function notifiedPulse(db: Database, url: string): ChangeNotifier {
  let [count, listening, closed] = [0, false, false];
  let end: (() => Promise<void>) | undefined;
  const listen = (): (() => Promise<void>) =>
    keepSession(url, {
      name: "offprint listener",
      async tick(client, isNew) {
        if (!isNew) return void (await client.query("SELECT 1"));
        await client.on("notification", () => count++).query(`LISTEN ${CHANNEL}`);
        count++;
        listening = true;
      },
      ended() {
        listening = false;
      },
    });
  return {
    async beat() {
      count++;
      // If this fails the save holds, and other processes notice it when they next poll the change counter.
      await db.query(`NOTIFY ${CHANNEL}`).catch(() => undefined);
    },
    read() {
      if (!closed) end ??= listen();
      // With no one listening, anything may have changed.
      return listening ? count : ++count;
    },
    close() {
      closed = true;
      return end?.();
    },
  };
}

export async function openChangeNotifier(
  db: Database,
  dataDir: string,
  databaseUrl?: string,
): Promise<ChangeNotifier> {
  return databaseUrl ? notifiedPulse(db, databaseUrl) : filePulse(join(dataDir, "pulse"));
}
