import { expect, test } from "vitest";
import { chooseMergeBase } from "../../../../plugin/mirror/plan/merge-base.ts";

// Each version is a string that names it, since the choice never looks inside one.
const CURRENT = {
  node: { revision: 5, status: "published" },
  entry: { revision: 5, fileRevision: 5 },
  fileRevision: 5,
  statusInFile: "published",
  namedRevision: "named",
  atFormerPath: false,
  isEarlierVersion: false,
  isCheckedOutByGit: false,
};
const nodeSaved = { node: { revision: 6, status: "published" }, lastAgreed: "agreed" };
const draft = { node: { revision: 5, status: "draft" } };
const old = { fileRevision: 3 };
const oldBytes = { ...old, isEarlierVersion: true };
const savedBefore = { lastRead: { content: "last read", outdated: true } };
const lost = { namedRevision: undefined };
const formerPath = { atFormerPath: true };

// biome-ignore format: a table
test.each([
  // What happened                                  Facts                                             Case           Base
  ["an edit to the current file",                   [],                                               "current",     undefined],
  ["an edit with no ledger",                        [{ entry: undefined }],                           "current",     undefined],
  ["a file that never had a revision",              [{ fileRevision: null, entry: { revision: 5, fileRevision: null } }], "current", undefined],
  ["the node was saved too",                        [nodeSaved],                                      "node-saved",  "agreed"],
  ["a merge waits to be written",                   [nodeSaved, { entry: { revision: null, fileRevision: 5 } }], "node-saved", "agreed"],
  ["our write was cut off before it was recorded",  [nodeSaved, { fileRevision: 6 }],                 "node-saved",  "named"],
  ["a revision from another database",              [nodeSaved, { fileRevision: 9 }, lost],           "node-saved",  "agreed"],
  ["an old editor window",                          [old],                                            "outdated",    "named"],
  ["an old editor window, with no ledger",          [old, { entry: undefined }],                      "outdated",    "named"],
  ["an old editor window, and the node saved",      [old, nodeSaved],                                 "outdated",    "named"],
  ["a second save from that window",                [old, savedBefore],                               "outdated",    "last read"],
  ["an old window whose revision is gone",          [old, lost],                                      "origin-lost", undefined],
  ["the same, and the node saved",                  [old, lost, nodeSaved],                           "origin-lost", "agreed"],
  ["an editor that strips the revision",            [{ fileRevision: null }, lost],                   "origin-lost", undefined],
  ["the bytes of an earlier version",               [oldBytes],                                       "put-back",    undefined],
  ["the same, and the node saved",                  [oldBytes, nodeSaved],                            "put-back",    "agreed"],
  ["earlier bytes, from a window known to be open", [oldBytes, savedBefore],                          "outdated",    "last read"],
  ["earlier bytes that would publish a draft",      [oldBytes, draft],                                "outdated",    "named"],
  ["a git checkout",                                [old, { isCheckedOutByGit: true }],               "put-back",    undefined],
  ["a git checkout that publishes a draft",         [oldBytes, draft, { isCheckedOutByGit: true }],   "put-back",    undefined],
  ["a save at a former path",                       [old, formerPath],                                "former-path", "named"],
  ["earlier bytes at a former path",                [oldBytes, formerPath],                           "former-path", "named"],
  ["a former path, and its revision gone",          [old, formerPath, lost, nodeSaved],               "origin-lost", undefined],
])("%s", (_, facts, kind, base) => {
  expect(chooseMergeBase(Object.assign({}, CURRENT, ...facts))).toEqual({ kind, base });
});
