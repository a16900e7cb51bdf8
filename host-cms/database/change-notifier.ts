import { randomInt } from "node:crypto";
import { closeSync, constants, openSync, readSync, writeSync } from "node:fs";
import { join } from "node:path";
import type { Database } from "./database.ts";
import { keepPostgresSession, listenForPostgresChanges, notifyOfChange } from "./sql/postgres.ts";

/** Tells a server, without a query, that some process has changed content. */
export interface ChangeNotifier {
  /** Call after a commit. */
  notify(): Promise<void> | void;
  /** A number that differs after any process has notified. Cheap enough to call on every request. */
  version(): number;
  close(): Promise<void> | void;
}

/** For processes on one machine: each change writes a random number into a file beside the database. */
function fileNotifier(path: string): ChangeNotifier {
  const file = openSync(path, constants.O_RDWR | constants.O_CREAT);
  const bytes = Buffer.alloc(6);
  let ownChanges = 0;
  let fileValue: number | undefined;
  return {
    notify() {
      ownChanges++;
      fileValue = undefined;
      try {
        bytes.writeUIntLE(randomInt(2 ** 47), 0, bytes.length);
        writeSync(file, bytes, 0, bytes.length, 0);
      } catch {
        // The save is committed. Other processes notice it when they next poll the change counter.
      }
    },
    version() {
      // One read serves all requests in this turn of the event loop, since they all arrived before it.
      if (fileValue === undefined) {
        readSync(file, bytes, 0, bytes.length, 0);
        fileValue = bytes.readUIntLE(0, bytes.length);
        setImmediate(() => {
          fileValue = undefined;
        });
      }
      return fileValue + ownChanges;
    },
    close: () => closeSync(file),
  };
}

/** For processes anywhere: PostgreSQL's LISTEN and NOTIFY. A process starts to listen only when it first asks for changes. */
function postgresNotifier(db: Database, url: string): ChangeNotifier {
  let [count, listening, closed] = [0, false, false];
  let end: (() => Promise<void>) | undefined;
  const listen = (): (() => Promise<void>) =>
    keepPostgresSession(url, {
      name: "offprint listener",
      async setUp(client) {
        await listenForPostgresChanges(client, () => count++);
        count++;
        listening = true;
        return true;
      },
      ended() {
        listening = false;
      },
    });
  return {
    async notify() {
      count++;
      // If this fails, other processes notice the save when they next poll the change counter.
      await notifyOfChange(db).catch(() => undefined);
    },
    version() {
      if (!closed) end ??= listen();
      // Without a session, anything may have changed.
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
  url?: string,
): Promise<ChangeNotifier> {
  return url ? postgresNotifier(db, url) : fileNotifier(join(dataDir, "pulse"));
}
