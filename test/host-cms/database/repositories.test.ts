import { expect, test, vi } from "vitest";
import { WebhookEntryEntity } from "../../../host-cms/database/entities/index.ts";
import { onBothDatabases } from "../../support/site.ts";

onBothDatabases((open) => {
  async function withEntries(...uuids) {
    const { db } = await open({ mirror: false });
    const entries = db.repository(WebhookEntryEntity);
    await db.transaction(() => entries.insert(uuids.map((uuid) => ({ uuid, entry: "old" }))));
    return { db, entries };
  }

  test("a repository made outside a transaction joins the one that it is used in", async () => {
    const { db, entries } = await withEntries("a");
    const undone = db.transaction(async () => {
      await entries.upsert({ uuid: "a", entry: "new" }, ["uuid"]);
      expect(await entries.find()).toEqual([{ uuid: "a", entry: "new" }]);
      throw new Error("undo");
    });
    await expect(undone).rejects.toThrow("undo");
    expect(await entries.find()).toEqual([{ uuid: "a", entry: "old" }]);
  });

  test("a list may be empty, or longer than a statement has parameters", async () => {
    const { db, entries } = await withEntries("0", "69999", "x");
    const many = Array.from({ length: 70_000 }, (_, index) => String(index));
    const counts = [[], ["x"], many].map((list) => entries.countBy({ uuid: db.operators.Any(list) }));
    expect(await Promise.all(counts)).toEqual([0, 1, 2]);
    const spread = entries.createQueryBuilder("e").where("e.uuid IN (:...list)", { list: ["x"] });
    expect(await spread.getCount()).toBe(1);
  });

  test("text is only ever a value, whatever it holds", async () => {
    const odd = ["'; --", ":uuid", "$1", "IN (?)", "= ANY(?)"];
    const { entries } = await withEntries(...odd);
    for (const uuid of odd) expect(await entries.findBy({ uuid })).toEqual([{ uuid, entry: "old" }]);
    expect(await entries.existsBy({ uuid: "a\0b" })).toBe(false);
  });

  test("a condition without a value is an error, and does not match every row", async () => {
    const { db, entries } = await withEntries("a");
    await expect(entries.findOneBy({ uuid: undefined })).rejects.toThrow(/undefined/i);
    await expect(db.transaction(() => entries.delete({ uuid: undefined }))).rejects.toThrow();
    expect(await entries.count()).toBe(1);
  });

  test("a repository's failure is reported, even if the caller swallows it", async () => {
    const { db, entries } = await withEntries("a");
    await db.transaction(() => db.query("DROP TABLE webhook_entries"));
    db.onFailure = vi.fn();
    await entries.find().catch(() => undefined);
    expect(db.onFailure).toHaveBeenCalledOnce();
  });
});
