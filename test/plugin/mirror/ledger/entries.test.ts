import { expect, test } from "vitest";
import { openLedger } from "../../../../plugin/mirror/ledger/index.ts";
import { onBothDatabases } from "../../../support/site.ts";

const COMMON = { hash: "h", alias: "a", formerAliases: [], versions: ["v"], agreedAt: 1 };
const ENTRY = {
  ...COMMON,
  uuid: "u",
  id: 1,
  file: "a.htm",
  signature: null,
  revision: null,
  fileRevision: null,
  stale: false,
  hasSource: true,
  wasRead: true,
  needsSnapshot: true,
  lacksClosingTags: true,
  needsKeptCopy: true,
  displacedFrom: "b.htm",
  deletionHeld: true,
};

onBothDatabases((open) => {
  test("an entry is stored in the form that earlier releases used, and comes back whole", async () => {
    const { db } = await open({});
    const { entries } = openLedger(db, "test");
    await db.transaction(() => entries.put([ENTRY]));
    const [{ detail, ...row }] = await db.query("SELECT * FROM offprint_files WHERE folder = 'test'");
    expect(row).toMatchObject({ signature: "", revision: 0, stale: 0, source: 1 });
    expect(JSON.parse(detail)).toEqual({
      ...COMMON,
      stamp: 0,
      read: true,
      unnoted: true,
      unclosed: true,
      keep: true,
      vacated: "b.htm",
      held: true,
    });
    expect((await entries.byUuids(["u"])).get("u")).toEqual(ENTRY);
  });
});
