import { expect, test } from "vitest";
import { availableAlias } from "../../../../plugin/hosts/connections/alias.ts";
import { remoteLinkOf, remoteSiteId } from "../../../../plugin/hosts/connections/link.ts";
import { isMassDeletion, planPost } from "../../../../plugin/hosts/connections/plan.ts";
import { blankNode } from "../../../../plugin/hosts/index.ts";

const base = blankNode({ title: "Agreed" }, { author: "ann", language: "en" });
const NODES = { same: base, edited: { ...base, title: "Edited" }, deleted: { ...base, trashed: true } };
const POSTS = {
  same: { hash: "1" },
  changed: { hash: "2" },
  trashed: { hash: "2", trashed: true },
  gone: undefined,
};
const live = { hash: "1", status: "live" };
const newer = { mode: "newer", canWrite: true };

test.each([
  ["same", "same", "none", "none"],
  ["same", "edited", "push", "report-passive"],
  ["same", "deleted", "trash-post", "report-passive"],
  ["changed", "same", "pull", "pull"],
  ["changed", "edited", "pull", "pull"],
  ["changed", "deleted", "pull", "pull"],
  ["trashed", "same", "trash-node", "trash-node"],
  ["gone", "same", "trash-node", "trash-node"],
  ["gone", "edited", "keep-as-draft", "keep-as-draft"],
  ["trashed", "deleted", "record-trashed", "record-trashed"],
])("a post that is %s and a node that is %s: %s, and in passive %s", (post, node, action, inPassive) => {
  const facts = { state: live, base, node: NODES[node], post: POSTS[post] };
  const plans = ["newer", "aggressive", "passive"].map((mode) => planPost(facts, { mode, canWrite: true }));
  expect(plans).toEqual([action, action, inPassive]);
});

test("no write is planned for a one-way node, a CMS that is only read, or an unknown base", () => {
  const facts = { state: live, base, node: NODES.edited, post: POSTS.same };
  const managedBy = "connection:blog";
  expect(planPost({ ...facts, node: { ...NODES.edited, managedBy } }, newer)).toBe("report-one-way");
  expect(planPost(facts, { ...newer, canWrite: false })).toBe("report-one-way");
  expect(planPost({ ...facts, base: { ...base, managedBy } }, newer)).toBe("detach");
  expect(planPost({ ...facts, base: undefined }, newer)).toBe("pull");
});

test("over twenty deletions are suspicious, and so are all of several", () => {
  const cases = [
    [20, 100],
    [21, 100],
    [1, 1],
    [2, 2],
    [2, 3],
  ];
  expect(cases.map(([count, total]) => isMassDeletion(count, total))).toEqual([
    false,
    true,
    false,
    true,
    false,
  ]);
});

test.each([
  ["a", null, [], "a"],
  ["a", null, ["a", "a-2"], "a-3"],
  ["a", "a-3", ["a"], "a-3"],
  ["a", "a-3", [], "a"],
  ["admin/x", null, [], "admin-x"],
])("wanting %s, with %s of its own and %j taken, a node gets %s", async (wanted, own, taken, alias) => {
  expect(await availableAlias(wanted, own, async (other) => !taken.includes(other))).toBe(alias);
});

test("a site stays the same with another scheme or www., but not with another port or folder", () => {
  const urls = [
    "http://example.org",
    "https://WWW.example.org/",
    "https://example.org:8443",
    "https://example.org/blog/",
  ];
  expect(urls.map(remoteSiteId)).toEqual([
    "example.org",
    "example.org",
    "example.org:8443",
    "example.org/blog",
  ]);
});

test("a link counts only if it is whole, and was written for this node", () => {
  const link = { site: "example.org", key: "7", node: base.uuid, remote: "1", local: "2" };
  const read = (connection) => remoteLinkOf({ uuid: base.uuid, fields: { connection } });
  expect(read(link)).toEqual(link);
  for (const wrong of ["text", { ...link, node: "other" }, { ...link, key: 7 }, { ...link, fields: "x" }])
    expect(read(wrong)).toBeUndefined();
});
