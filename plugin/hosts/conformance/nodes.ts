import assert from "node:assert/strict";
import { OffprintError, UUID_PATTERN } from "../../core/index.ts";
import { allHeads, type ConformanceChecks, fullSampleNode, loadNode, saveNode } from "./helpers.ts";

const UNKNOWN = "00000000-0000-4000-8000-000000000000";

/** Checks what `Host` promises about storing and finding nodes. */
export const nodeConformanceChecks: ConformanceChecks = {
  async "a title alone makes a node"({ host }) {
    assert.deepEqual(await allHeads(host), []);
    const node = await saveNode(host, { title: "First" });
    assert.match(node.uuid, UUID_PATTERN);
    assert.match(node.modified, /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/);
    assert.deepEqual([node.title, node.revision, node.alias, node.trashed], ["First", 1, null, false]);
    assert.deepEqual(await host.load([node.uuid, UNKNOWN]), [node]);
  },

  async "every part of a node is kept"({ host }) {
    const { trashed: _trashed, ...input } = fullSampleNode();
    assert.deepEqual(await saveNode(host, input, "restore"), fullSampleNode());
    assert.deepEqual(await loadNode(host, input), fullSampleNode());
    const [head] = await allHeads(host);
    for (const key of ["id", "uuid", "alias", "type", "status", "revision", "managedBy", "trashed"] as const)
      assert.equal(head?.[key], fullSampleNode()[key], `the head's ${key}`);
  },

  async "keys left out keep their value"({ host }) {
    const { uuid } = await saveNode(host, fullSampleNode(), "restore");
    const modified = "2022-01-01T00:00:00Z";
    await saveNode(host, { uuid, title: "Stew", modified }, "file");
    assert.deepEqual(await loadNode(host, { uuid }), {
      ...fullSampleNode(),
      title: "Stew",
      modified,
      revision: 8,
    });
  },

  async "a save that changes nothing makes no revision"({ host }) {
    const node = await saveNode(host, { title: "Same", body: "<p>Same</p>" });
    assert.deepEqual(await saveNode(host, { uuid: node.uuid, title: "Same", body: node.body }), node);
  },

  async "HTML from a file is stored as it is"({ host }) {
    const html = '<p onclick="go()">[site:name]</p>';
    const node = await saveNode(host, { title: "Raw", format: "full_html", body: html, html }, "file");
    assert.equal((await loadNode(host, node)).html, html);
  },

  async "an id is taken only if it is free"({ host }) {
    const inputs = [{ title: "None" }, { title: "One", id: 1 }, { title: "One too", id: 1 }];
    const ids = (await host.save(inputs, "restore")).map((node) =>
      "id" in node ? node.id : assert.fail(node),
    );
    assert.equal(ids[1], 1);
    assert.equal(new Set(ids).size, 3);
  },

  async "a refused input leaves the rest of its batch saved"({ host }) {
    const refused = [{ title: "Twin", alias: "a" }, { body: "No title" }];
    const results = await host.save([{ title: "A", alias: "a" }, ...refused, { title: "B" }], "file");
    const areErrors = results.map((result) => result instanceof OffprintError);
    assert.deepEqual(areErrors, [false, true, true, false]);
    assert.equal((await allHeads(host)).length, 2);
  },

  async "two inputs for one node are saved in order"({ host }) {
    const early = { uuid: UNKNOWN, title: "Early", description: "Kept" };
    await host.save([early, { uuid: UNKNOWN, title: "Late" }], "file");
    const { title, description, revision } = await loadNode(host, { uuid: UNKNOWN });
    assert.deepEqual([title, description, revision], ["Late", "Kept", 2]);
  },

  async "an earlier revision can be had"({ host, edit }) {
    const node = await saveNode(host, { title: "Before", body: "<p>Old</p>" });
    await edit(node, { title: "After", body: "<p>New</p>" });
    const [first, second] = [await host.revision(node.uuid, 1), await host.revision(node.uuid, 2)];
    assert.deepEqual([first?.title, first?.html], ["Before", "<p>Old</p>"]);
    assert.deepEqual([second?.title, second?.html], ["After", "<p>New</p>"]);
    assert.equal(await host.revision(node.uuid, 3), undefined);
    assert.equal(await host.revision(UNKNOWN, 1), undefined);
  },

  async "a path leads by alias, by id, or else by former alias"({ host }) {
    const { uuid, id } = await saveNode(host, { title: "Moving", alias: "old" });
    assert.deepEqual((await saveNode(host, { uuid, alias: "new" })).formerAliases, ["old"]);
    const found = await host.locate(["old", "new", `node/${id}`, "other", "node/99999999999"]);
    assert.deepEqual([...found.keys()].sort(), ["new", `node/${id}`, "old"]);
    assert.ok([...found.values()].every((head) => head.uuid === uuid));
    const heir = await saveNode(host, { title: "Heir", alias: "old" });
    assert.equal((await host.locate(["old"])).get("old")?.uuid, heir.uuid);
  },

  async "the trash keeps a node, and a save brings it back"({ host }) {
    const node = await saveNode(host, fullSampleNode(), "restore");
    await host.trash([node.uuid, UNKNOWN], "file");
    assert.deepEqual(await loadNode(host, node), { ...node, trashed: true });
    const areTrashed = (await allHeads(host)).map(({ trashed }) => trashed);
    assert.deepEqual(areTrashed, [true]);
    assert.equal((await host.locate([node.alias ?? "", "broth", `node/${node.id}`])).size, 0);
    await saveNode(host, { uuid: node.uuid }, "file");
    assert.deepEqual(await loadNode(host, node), node);
  },

  async "heads gives every node once"({ host }) {
    const inputs = Array.from({ length: 260 }, (_, index) => ({ title: `Page ${index}` }));
    await host.save(inputs, "import");
    const heads = await allHeads(host);
    assert.deepEqual([heads.length, new Set(heads.map(({ uuid }) => uuid)).size], [260, 260]);
  },
};
