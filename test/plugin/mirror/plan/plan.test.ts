import { describe, expect, test } from "vitest";
import { planSyncAction } from "../../../../plugin/mirror/plan/plan.ts";
import { content, edit, file, inSync, newFile, node, paragraphs, rules, SAVED_AT } from "./facts.ts";

/** An action in a few words, as the tables below have it. */
function summary(action) {
  if (action.kind === "report") return `report ${action.state}`;
  if (action.keepCopy) return "write, keep copy";
  if (action.conflict) return `${action.kind}, ${action.conflict.live} wins`;
  return action.inputs?.at(-1).status === "draft" ? `${action.kind} draft` : action.kind;
}

const OLD_FILE = file({ mtimeMs: SAVED_AT - 1000 });
const fileText = paragraphs("one", "file");
const edited = (changes, more) => inSync({ change: edit(fileText, changes), ...more });
const outdated = { fileRevision: 1, mergeBase: { kind: "outdated", base: content() } };
const bothChanged = (cms, more) =>
  edited(
    { mergeBase: { kind: "node-saved", base: content() } },
    { node: node({ revision: 3, ...cms }), ...more },
  );
const copyOf = (original) => ({
  file: file({ path: "b.htm" }),
  change: newFile({ copyOf: "uuid-a", original }),
});
const unreadable = (more) => ({ kind: "unreadable", message: "it is empty.", ...more });

const SITUATIONS = {
  "nothing changed": inSync(),
  "node created": { node: node() },
  "node saved": inSync({ node: node({ revision: 3 }) }),
  "alias changed in the CMS": inSync({ node: node({ revision: 3, alias: "b" }) }),
  "node deleted": inSync({ node: node({ trashed: true }) }),
  "file reformatted": inSync({ change: edit({}) }),
  "file edited": edited(),
  "file edited, with an old time": edited({}, { file: OLD_FILE }),
  "file of a webhook's node edited": edited({}, { node: node({ managedBy: "webhook:blog" }) }),
  "file moved": inSync({ file: file({ path: "b.htm" }), change: edit({ alias: "b" }, { moved: true }) }),
  "file given a taken alias": inSync({
    change: edit({ alias: "b" }, { aliasOwner: { id: 2, uuid: "uuid-b" } }),
  }),
  "file deleted": inSync({ file: undefined }),
  "file of a trashed node back": { node: node({ trashed: true }), file: file(), change: edit({}) },
  "both changed, different parts": bothChanged({ title: "CMS" }),
  "both changed one part, file later": bothChanged(paragraphs("one", "CMS")),
  "both changed one part, node later": bothChanged(paragraphs("one", "CMS"), { file: OLD_FILE }),
  "outdated copy edited": edited(outdated, { node: node({ title: "CMS" }) }),
  "outdated copy saved unedited": inSync({ node: node({ title: "CMS" }), change: edit({}, outdated) }),
  "old file of a draft, base lost": edited(
    { mergeBase: { kind: "origin-lost" } },
    { node: node({ status: "draft" }) },
  ),
  "new file": { file: file({ path: "b.htm" }), change: newFile() },
  "copy of a published page": copyOf({ node: node() }),
  "copy of a draft": copyOf({ node: node({ status: "draft" }) }),
  "copy of a trashed page": copyOf({ node: node({ trashed: true }) }),
  "copy of a page being unpublished": copyOf({ node: node(), statusInFile: "draft" }),
  "file unreadable": inSync({ change: unreadable() }),
  "file unreadable, node saved": inSync({ node: node({ revision: 3 }), change: unreadable() }),
  "file blocked, node saved": inSync({
    node: node({ revision: 3 }),
    change: unreadable({ blocked: "a.htm" }),
  }),
};

/** Runs one test for each cell. `columns` maps each heading to the arguments of `rules`. */
function table(columns, text) {
  const [headings, ...rows] = text
    .trim()
    .split("\n")
    .map((line) => line.split("|").map((cell) => cell.trim()));
  for (const [situation, ...cells] of rows) {
    test.each(cells.map((cell, index) => [headings[index + 1], cell]))(
      `${situation}, %s: %s`,
      (column, cell) => {
        expect(summary(planSyncAction(SITUATIONS[situation], rules(...columns[column])))).toBe(cell);
      },
    );
  }
}

const modes = (scan) =>
  Object.fromEntries(["passive", "newer", "aggressive"].map((mode) => [mode, [{ mode }, scan]]));

describe("the mode table", () => {
  table(
    modes(),
    `
    situation                         | passive           | newer             | aggressive
    nothing changed                   | none              | none              | none
    node created                      | write             | write             | write
    node saved                        | write             | write             | write
    alias changed in the CMS          | write             | write             | write
    node deleted                      | retire            | retire            | retire
    file reformatted                  | adopt             | adopt             | adopt
    file edited                       | report edited     | read              | read
    file edited, with an old time     | report edited     | report edited     | read
    file of a webhook's node edited   | report edited     | report edited     | report edited
    file moved                        | report moved      | read              | read
    file given a taken alias          | report edited     | report unreadable | report unreadable
    file deleted                      | write             | trash             | trash
    file of a trashed node back       | report new        | read              | read
    both changed, different parts     | write, keep copy  | merge             | read, file wins
    both changed one part, file later | write, keep copy  | read, file wins   | read, file wins
    both changed one part, node later | write, keep copy  | merge, cms wins   | read, file wins
    outdated copy edited              | report edited     | merge             | read, file wins
    outdated copy saved unedited      | report edited     | write             | write
    old file of a draft, base lost    | report edited     | merge draft       | merge draft
    new file                          | report new        | create            | create
    copy of a published page          | report new        | create            | create
    copy of a draft                   | report new        | create draft      | create draft
    copy of a trashed page            | report new        | create draft      | create draft
    copy of a page being unpublished  | report new        | create draft      | create draft
    file unreadable                   | report unreadable | report unreadable | report unreadable
    file unreadable, node saved       | write, keep copy  | write, keep copy  | write, keep copy
    file blocked, node saved          | report unreadable | report unreadable | report unreadable`,
  );
});

describe("an export only writes, and a restore only reads", () => {
  table(
    {
      "export (passive)": [{ intent: "export", mode: "passive" }],
      "export (newer)": [{ intent: "export", mode: "newer" }],
      restore: [{ intent: "restore", mode: "passive" }],
    },
    `
    situation                       | export (passive) | export (newer)   | restore
    node saved                      | write            | write            | none
    node deleted                    | retire           | retire           | none
    file edited                     | write, keep copy | report edited    | read
    file of a webhook's node edited | write, keep copy | write, keep copy | read
    file deleted                    | write            | write            | none
    new file                        | report new       | report new       | create
    file unreadable, node saved     | write, keep copy | write, keep copy | report unreadable`,
  );
});

describe("an empty side never wins", () => {
  const many = { missing: new Set(Array.from({ length: 21 }, (_, index) => `uuid-${index}`)) };
  table(
    {
      "over 20 gone": [{ mode: "newer" }, many],
      "all gone": [{ mode: "newer" }, { entriesWithFile: 0 }],
      "marker gone": [{ mode: "newer" }, { hasMarker: false }],
      "only just gone": [{ mode: "newer", previouslyMissing: new Set() }, { missing: new Set(["uuid-a"]) }],
      confirmed: [{ mode: "newer", confirmDeletes: true }, many],
    },
    `
    situation    | over 20 gone   | all gone       | marker gone    | only just gone | confirmed
    file deleted | report missing | report missing | report missing | none           | trash`,
  );

  describe("with the whole folder gone", () => {
    table(
      modes({ hasMarker: false, pageFiles: 0, entriesWithFile: 0 }),
      `
      situation    | passive | newer            | aggressive
      node created | write   | report unwritten | report unwritten
      file deleted | write   | report missing   | report missing`,
    );
  });

  test("an empty database retires no file until that is confirmed", () => {
    const orphan = inSync({ node: undefined });
    expect(summary(planSyncAction(orphan, rules({}, { nodes: 0 })))).toBe("report new");
    expect(summary(planSyncAction(orphan, rules({ confirmDeletes: true }, { nodes: 0 })))).toBe("retire");
  });
});

test("a merge holds the edits of both sides", () => {
  const { inputs } = planSyncAction(SITUATIONS["both changed, different parts"], rules({ mode: "newer" }));
  expect(inputs).toMatchObject([{ title: "CMS", html: "<p>one</p><p>file</p>" }]);
});

test("the save that starts a run wins an overlap, whatever the file's time", () => {
  const afterSave = rules({ mode: "newer", because: "saved", only: ["uuid-a"] });
  expect(summary(planSyncAction(SITUATIONS["both changed one part, file later"], afterSave))).toBe(
    "merge, cms wins",
  );
});
