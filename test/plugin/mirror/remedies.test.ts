import { describe, expect, test } from "vitest";
import { COMMAND_REMEDIES } from "../../../host-cms/features/mirror/remedies.ts";
import { testSite } from "../../support/site.ts";

/** A site with a page `a` whose file has been edited. Without `remedies`, it has the library's wording. */
async function editedSite(remedies, settings = {}) {
  const site = await testSite(settings);
  if (remedies !== COMMAND_REMEDIES) await site.offprint.configure({ remedies });
  const node = await site.create("a");
  site.edit("a.htm", "two", "edited");
  return { site, node };
}

async function messages(site) {
  await site.sync();
  return site.outcome.reports.map(({ message }) => message);
}

describe.each([
  {
    who: "the library names its methods",
    remedies: undefined,
    edited: 'Run sync({ mode: "aggressive" }) to read it, or export() to replace it and keep a copy.',
    added: "Run restore() to make it a node, or remove it.",
    missing: "run export() to write it again, or run sync({ confirmDeletes: true }) to move the node",
    conflicts: "See conflicts()",
  },
  {
    who: "the CMS names its commands",
    remedies: COMMAND_REMEDIES,
    edited: 'Run "offprint restore" to read it, or "offprint export" to replace it and keep a copy.',
    added: 'Run "offprint restore" to make it a node, or remove it.',
    missing:
      'run "offprint export" to write it again, or run "offprint sync --confirm-deletes" to move the node',
    conflicts: 'See "offprint conflicts"',
  },
])("$who", ({ remedies, edited, added, missing, conflicts }) => {
  test("for an edited and a new file", async () => {
    const { site } = await editedSite(remedies);
    site.write("b.htm", "<h1>B</h1>");
    expect(await messages(site)).toEqual([
      `not read: the file was edited (body), and the mode is passive. ${edited}`,
      `not read: it belongs to no node. ${added}`,
    ]);
  });

  test("for a deletion that is held back", async () => {
    const { site } = await editedSite(remedies, { mode: "newer" });
    site.remove("a.htm");
    expect(await messages(site)).toEqual([expect.stringContaining(missing)]);
  });

  test("for a missing file, in verify as in sync", async () => {
    const { site } = await editedSite(remedies);
    site.remove("a.htm");
    const [{ message }] = (await site.offprint.verify()).problems;
    expect(message).toBe(`it is missing. ${missing.replace("run", "Run").split(",")[0]}.`);
    await site.offprint.export();
    expect((await site.offprint.verify()).problems).toEqual([]);
  });

  test("for conflicts", async () => {
    const { site, node } = await editedSite(remedies, { mode: "newer" });
    const { problems } = await site.save(node, { body: "<p>one</p><p>CMS</p><p>three</p>" });
    expect(problems[0].message).toContain(`both are kept. ${conflicts}.`);
    await expect(site.offprint.resolveConflict(9, "cms")).rejects.toThrow(`${conflicts} for the open ones.`);
  });
});

test("a host may name some remedies, and leave the others as they are", async () => {
  const { site } = await editedSite({ export: "Rewrite all", syncAggressive: undefined });
  expect(await messages(site)).toEqual([
    expect.stringContaining('Run sync({ mode: "aggressive" }) to read it, or Rewrite all to replace it'),
  ]);
});

test("a remedy that is not text is refused", async () => {
  const { offprint } = await testSite();
  await expect(offprint.configure({ remedies: { export: 1 } })).rejects.toThrow(
    '"remedies.export" must be text',
  );
});
