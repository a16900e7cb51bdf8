import { BODY_FORMATS, STATUSES } from "../../../../plugin/core/index.ts";
import type { Node } from "../../../../plugin/index.ts";
import { type NodeContent, SYNC_MODES } from "../../../../plugin/mirror/index.ts";
import type { PurgePlan } from "../../../features/purge/index.ts";
import type { HealthReport } from "../../health.ts";

type Schema = Record<string, unknown>;

const ref = (name: string): Schema => ({ $ref: `#/components/schemas/${name}` });
const text = (description?: string): Schema => ({ type: "string", description });
const count = (description?: string): Schema => ({ type: "integer", minimum: 1, description });
const choice = (values: readonly string[], description?: string): Schema => ({
  ...text(description),
  enum: values,
});
const textOrNull = (description: string): Schema => ({ type: ["string", "null"], description });
const list = (items: Schema, description?: string): Schema => ({ type: "array", items, description });
const date: Schema = { type: "string", format: "date-time" };

function object(required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema {
  return { type: "object", required: Object.keys(required), properties: { ...required, ...optional } };
}

export const jsonSchemaBuilders = { ref, text, count, choice, object };

const publishAt = textOrNull(
  "When this draft is to be published. Absent unless it is scheduled. A time in the future makes the node a draft, null cancels it, and a time with no zone is in the site's.",
);

const content: Record<Exclude<keyof NodeContent, "publishAt">, Schema> = {
  type: text("Default: page."),
  title: text(),
  alias: textOrNull("The site path, with no slash at either end. `index` is the front page."),
  body: text("The text as it was typed."),
  format: choice(BODY_FORMATS, "Default: filtered_html."),
  html: text("The body after its text format."),
  status: choice(STATUSES, "Default: published."),
  author: text(),
  terms: { type: "object", additionalProperties: list(text()), description: "Term names by vocabulary." },
  language: text(),
  description: text(),
  fields: { type: "object", additionalProperties: true, description: "Custom data." },
  created: date,
};

const node: Record<keyof Omit<Node, "trashed" | "publishAt">, Schema> = {
  id: count(),
  uuid: { type: "string", format: "uuid" },
  ...content,
  modified: date,
  revision: count("Rises with each save that changes something."),
  formerAliases: list(text(), "Site paths that redirect here."),
  managedBy: textOrNull(
    "Set on a one-way node, as `webhook:<name>`, `connection:<name>` or `legacy:<prefix>`.",
  ),
};

const { id, uuid, html: _html, revision: _revision, managedBy: _managedBy, title, ...editable } = node;
const warnings = list(text(), "What a person should know, such as why the file was not written.");

const health: Record<keyof Omit<HealthReport, "mode" | "remedy">, Schema> = {
  status: choice(["starting", "ok", "degraded", "down"]),
  database: choice(["ok", "unreachable", "damaged", "full", "unwritable", "off"]),
  archive: choice(["ok", "unwritable", "missing", "off"]),
  watching: { type: "boolean", description: "Whether this process watches the archive." },
};

const purgePlan: Record<keyof PurgePlan, Schema> = {
  nodes: list(object({ id, title, alias: content.alias, trashed: { type: "boolean" } })),
  revisions: { type: "integer" },
  conflicts: { type: "integer" },
  files: list(text(), "The nodes' files and typed sources, as paths in the archive."),
  copies: list(text(), "Kept copies, conflict copies and editors' backups."),
  uploads: list(text(), "The uploads that nothing else uses."),
  sharedUploads: list(text(), "The uploads that stay."),
  menus: list(text(), "The settings files that lose a menu entry."),
  builds: list(text(), "The folders that are built again."),
  warnings: list(text(), "Edits that were not read, nodes that would come back, and steps that failed."),
  beyondReach: list(text(), "Where the content may remain."),
  confirmation: text("Changes if more would be lost than is listed here."),
};

function pageOf(name: string): Schema {
  return object({ items: list(ref(name)), next: textOrNull("The path and query of the next page.") });
}

export const apiSchemas: Record<string, Schema> = {
  Node: object({ ...node, file: textOrNull("Its path in the archive.") }, { publishAt, warnings }),
  NewNode: object({ title }, { id, uuid, ...editable, publishAt }),
  NodeChanges: object(
    {},
    {
      title,
      ...editable,
      publishAt,
      revision: count("The revision that was edited. If it is outdated, the answer is 409."),
      managedBy: textOrNull("Null adopts a one-way node, which can then be edited."),
    },
  ),
  Revision: object(
    {
      ...node,
      trashed: { type: "boolean" },
      origin: choice(["cms", "file", "merge", "import", "webhook", "restore", "connection"]),
      editor: textOrNull("The user who saved it, if it came through a login."),
      saved: date,
    },
    { publishAt },
  ),
  Content: object(content, { publishAt }),
  Conflict: object(
    {
      id: count(),
      nodeId: count(),
      uuid,
      file: text(),
      versions: object({ base: ref("Content"), cms: ref("Content"), file: ref("Content") }),
      overlaps: list(text(), "The parts that the two sides disagree on."),
      live: choice(["cms", "file"], "The side whose version of those parts went live."),
      merged: { type: "boolean", description: "Whether the other parts were merged." },
      created: date,
      resolved: { ...date, type: ["string", "null"] },
    },
    { warnings },
  ),
  Resolution: {
    oneOf: [object({ keep: choice(["cms", "file", "current"]) }), object({ node: ref("NodeChanges") })],
  },
  Nodes: pageOf("Node"),
  Revisions: pageOf("Revision"),
  Conflicts: pageOf("Conflict"),
  Upload: object({ path: text("Its path in the archive."), url: text() }, { warnings }),
  PurgePlan: object(purgePlan),
  PurgeConfirmation: object({
    confirm: {
      oneOf: [text("The plan's `confirmation`."), { const: true, description: "Whatever the plan is." }],
    },
  }),
  Warnings: object({ warnings }),
  Receipt: object(
    { outcome: choice(["created", "updated", "unchanged", "deleted", "ignored"]) },
    { id: count("The node's id."), reason: text("Why the delivery was ignored."), warnings },
  ),
  Health: object(health, {
    mode: choice(SYNC_MODES),
    remedy: text("For a database that is damaged or takes no writes."),
  }),
  Error: object({ error: text("A stable code."), message: text("The cause and the remedy.") }),
};
