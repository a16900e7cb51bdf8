import { htmlFingerprint } from "../../../../plugin/html/index.ts";
import { pickNodeContent } from "../../../../plugin/mirror/content.ts";
import { syncRulesFor } from "../../../../plugin/mirror/plan/rules.ts";
import { LIBRARY_REMEDIES } from "../../../../plugin/mirror/remedies.ts";

/** Builders of the planner's input. By default, a node at revision 2 and a file that agrees with it. */
export const SAVED_AT = Date.parse("2020-01-02T00:00:00Z");
const HOUR = 3_600_000;

export const paragraphs = (...texts) => {
  const html = texts.map((text) => `<p>${text}</p>`).join("");
  return { body: html, html };
};

export const node = (changes = {}) => ({
  uuid: "uuid-a",
  id: 1,
  revision: 2,
  title: "A",
  alias: "a",
  formerAliases: [],
  type: "page",
  status: "published",
  author: "admin",
  language: "en",
  description: "",
  created: "2020-01-01T00:00:00Z",
  modified: "2020-01-02T00:00:00Z",
  terms: {},
  fields: {},
  format: "filtered_html",
  ...paragraphs("one", "two"),
  managedBy: null,
  trashed: false,
  ...changes,
});

export const content = (changes = {}) => pickNodeContent(node(changes));

export const entry = (changes = {}) => ({
  uuid: "uuid-a",
  id: 1,
  file: "a.htm",
  alias: "a",
  revision: 2,
  fileRevision: 2,
  agreedAt: SAVED_AT,
  ...changes,
});

export const file = (changes = {}) => ({ path: "a.htm", mtimeMs: SAVED_AT + HOUR, ...changes });

export const edit = (contentChanges, changes = {}) => ({
  kind: "edited",
  page: { uuid: "uuid-a" },
  content: content(contentChanges),
  fileRevision: 2,
  mergeBase: { kind: "current" },
  moved: false,
  atFormerPath: false,
  dropped: [],
  redirects: [],
  keyOf: htmlFingerprint,
  ...changes,
});

export const newFile = (changes = {}) => ({
  kind: "new",
  input: { uuid: "uuid-b", title: "B", alias: "b", html: "", status: "published" },
  ...changes,
});

/** The facts of a node whose file is in place and unchanged, with `changes` applied. */
export const inSync = (changes = {}) => ({ node: node(), entry: entry(), file: file(), ...changes });

/** The rules of a run after a full scan of a healthy archive, with `scan` applied to what it found. */
export function rules(request, scan = {}, options = {}) {
  const overview = {
    hasMarker: true,
    pageFiles: 50,
    nodes: 50,
    entries: 50,
    entriesWithFile: 50,
    orphans: 0,
    missing: new Set(),
    leavingAlias: new Set(),
    missingSource: new Set(),
    ...scan,
  };
  const context = { options, remedies: LIBRARY_REMEDIES };
  return { ...syncRulesFor({ intent: "sync", ...request }, context, overview), now: SAVED_AT + 2 * HOUR };
}
