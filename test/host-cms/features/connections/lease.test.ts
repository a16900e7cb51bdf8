import { expect, test } from "vitest";
import { ConnectionEntity, hasUnsentChanges } from "../../../../host-cms/database/index.ts";
import { takeLease } from "../../../../host-cms/features/connections/lease.ts";
import { pollPause } from "../../../../host-cms/features/connections/serve.ts";
import { onBothDatabases } from "../../../support/site.ts";
import { useWordPress } from "../../../support/wordpress/both.ts";
import { startStandIn } from "../../../support/wordpress/stand-in.ts";
import { addPage, connectedSite, writesTo } from "./support.ts";

const wp = useWordPress(startStandIn);

onBothDatabases((open) => {
  test("two processes that sync at once send a new page once, and neither locks the database meanwhile", async () => {
    const { dir, url: database } = await open();
    await addPage(wp, "a");
    const [one, other] = [
      await connectedSite(wp, { dir, database }),
      await connectedSite(wp, { dir, database }),
    ];
    await one.syncAll();
    await one.create("fresh");
    // This would never end if a request were made inside a transaction.
    wp.intercept = async (_request, proceed) => other.db.transaction(async () => {}).then(proceed);
    const steps = await Promise.all([one.syncAll(), other.syncAll()]);
    expect(steps.flat()).toEqual(["post fresh"]);
    expect([writesTo(wp).length, (await wp.all("pages")).length]).toEqual([2, 2]);
  });

  test("the server pushes after a change made here, and not after its own", async () => {
    const { dir, url: database } = await open();
    await addPage(wp, "a");
    const site = await connectedSite(wp, { dir, database });
    const isDue = () => hasUnsentChanges(site.db, new URL(wp.url).host, 0);
    const changes = [
      async () => site.save(await site.at("a"), { title: "New" }),
      () => site.create("b"),
      async () => site.nodes.trash([(await site.at("a")).id]),
    ];
    for (const change of changes) {
      await site.syncAll();
      expect(await isDue()).toBe(false);
      await change();
      expect(await isDue()).toBe(true);
    }
  });

  test("a holder that falls silent is replaced, and can then store nothing", async () => {
    const { db } = await open();
    const first = await takeLease(db, "example.org");
    let waits = 0;
    const second = await takeLease(db, "example.org", { silenceMs: 1, onWait: () => waits++ });
    await expect(first.transaction(async () => {})).rejects.toMatchObject({ code: "taken-over" });
    await first.release();
    expect([waits, await second.transaction(async () => "stored")]).toEqual([1, "stored"]);
    await second.release();
    expect(await db.repository(ConnectionEntity).find()).toMatchObject([{ holder: null }]);
  });
});

test.each([
  [undefined, 500, 0, 60_000],
  [undefined, 20_000, 0, 200_000],
  [5, 20_000, 0, 5000],
  [60, 500, 3, 240_000],
  [60, 500, 99, 900_000],
  [3600, 500, 99, 3_600_000],
])(
  "with pollSeconds %s, a poll of %i ms and %i failures, the pause is %i ms",
  (seconds, took, failures, pause) => {
    expect(pollPause(seconds, took, failures)).toBe(pause);
  },
);
