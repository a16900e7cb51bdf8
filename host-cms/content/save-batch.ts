import { applyNodeInput, blankNode, remoteLinkOf } from "../../plugin/hosts/index.ts";
import { readPostFields } from "../../plugin/import/index.ts";
import { type Node, type NodeInput, OffprintError, type Origin } from "../../plugin/index.ts";
import { type Database, type NodeChange, type NodeReader, storeNodeChanges } from "../database/index.ts";
import { withScheduleRules } from "./schedule.ts";
import { renderBody } from "./text-formats.ts";
import { hasTokens, type TokenTarget } from "./tokens.ts";

export interface NodeSaveOptions {
  /** Default: `cms`. */
  origin?: Origin;
  /** The user who is saving, recorded with the revision and the default author. */
  editor?: string;
  /** Refuse, with the code `outdated`, unless the node is still at this revision. */
  expectRevision?: number;
  /** False for people who may not write unfiltered HTML. */
  allowFullHtml?: boolean;
}

export interface SavedNode {
  node: Node;
  outcome: "created" | "updated" | "unchanged";
  /** What the filter removed from the body. */
  dropped: string[];
}

export interface SaveContext {
  db: Database;
  reader: NodeReader;
  site: { siteName: string; language: string; timeZone?: string };
}

/** HTML from these origins is stored as it comes: the plugin has filtered it, and a file has no tokens to expand. */
const FROM_FILES: Origin[] = ["file", "merge", "restore"];

function checkAllowed(before: Node, input: NodeInput, options: NodeSaveOptions): void {
  const { origin = "cms", expectRevision, allowFullHtml = true } = options;
  if (expectRevision !== undefined && expectRevision !== before.revision) {
    throw new OffprintError(
      "outdated",
      `the node is at revision ${before.revision}, not ${expectRevision}. Load it again and repeat the change.`,
    );
  }
  if (origin === "cms" && before.managedBy !== null && input.managedBy !== null) {
    throw new OffprintError(
      "read-only",
      `this node is kept current by ${before.managedBy}. Edit it there, or adopt it.`,
    );
  }
  const [body, format] = [input.body ?? before.body, input.format ?? before.format];
  if (!allowFullHtml && format === "full_html" && (body !== before.body || format !== before.format)) {
    throw new OffprintError(
      "forbidden",
      "only admins may write full HTML. Choose another format, or ask an admin.",
    );
  }
}

/**
 * This site cannot ask visitors for a password, so the node of a post that has one is never published, not even until
 * the next sync. A person's save is refused. A restore or a pull must go through, and so gives a draft.
 */
function withProtectedPostHidden(before: Node, input: NodeInput, origin: Origin): NodeInput {
  const { uuid, status = before.status, fields = before.fields } = { ...input, uuid: before.uuid };
  const { publishAt = before.publishAt } = input;
  if (
    (status !== "published" && !publishAt) ||
    !remoteLinkOf({ uuid, fields }) ||
    !readPostFields(fields).password
  )
    return input;
  if (origin === "restore" || origin === "connection") return { ...input, status: "draft", publishAt: null };
  throw new OffprintError(
    "bad-input",
    "its post has a password in WordPress, and this site would show it to everyone. Leave it a draft, or remove the password there.",
  );
}

/** The token targets with these ids, as they will be once `inputs` are saved. */
async function tokenTargetsAfterSave(
  ids: number[],
  reader: NodeReader,
  inputs: NodeInput[],
): Promise<TokenTarget[]> {
  const stored = new Map((await reader.byIds(ids)).map((node) => [node.id, node]));
  return [...new Set(ids)].flatMap((id) => {
    const node = stored.get(id);
    const input = inputs.find((other) => (node ? other.uuid === node.uuid : other.id === id));
    const { title, alias = null, status = "published" } = { ...node, ...input };
    return title === undefined ? [] : { id, title, alias, status, trashed: !input && node?.trashed === true };
  });
}

/** Saves cleaned inputs, of which no two share a uuid. Needs a transaction. */
export async function saveNodeBatch(
  { db, reader, site }: SaveContext,
  given: NodeInput[],
  options: NodeSaveOptions,
): Promise<{ results: (SavedNode | OffprintError)[]; changes: NodeChange[] }> {
  const { origin = "cms", editor = null } = options;
  const existing = new Map(
    (await reader.byUuids(given.flatMap(({ uuid }) => uuid ?? []))).map((node) => [node.uuid, node]),
  );
  const inputs: NodeInput[] = [];
  for (const input of given)
    inputs.push(await withScheduleRules(db, existing.get(input.uuid ?? ""), input, origin));
  const aliases = [...inputs, ...existing.values()].flatMap(({ alias }) => alias ?? []);
  const owners = await reader.aliasOwners(aliases);
  const newInputs = inputs.filter(({ uuid }) => !existing.has(uuid ?? ""));
  const takeId = await idAllocator(reader, newInputs);
  const tokens = {
    siteName: site.siteName,
    nodes: (ids: number[]) => tokenTargetsAfterSave(ids, reader, inputs),
  };
  const changes: NodeChange[] = [];

  const save = async ({ html, ...input }: NodeInput): Promise<SavedNode> => {
    const known = existing.get(input.uuid ?? "");
    const before = known ?? blankNode(input, { author: editor ?? "admin", language: site.language });
    checkAllowed(before, input, options);
    const { body = before.body, format = before.format } = input;
    // A save in the CMS expands tokens again. A repeated import does not, so that it changes nothing.
    const expandsTokens =
      origin === "cms" && (input.body !== undefined || (body !== before.html && hasTokens(body)));
    // The HTML that an earlier version made of the same Markdown may lack heading ids, which links need.
    const renewsMarkdown = origin === "import" && input.format === "markdown" && !hasTokens(body);
    const needsRendering =
      body !== before.body || format !== before.format || expandsTokens || renewsMarkdown;
    const rendered =
      html !== undefined && FROM_FILES.includes(origin)
        ? { html, dropped: [] }
        : needsRendering
          ? await renderBody(body, format, tokens)
          : { html: before.html, dropped: [] };
    const node = applyNodeInput(
      before,
      { ...withProtectedPostHidden(before, input, origin), html: rendered.html },
      origin,
    );
    if (node.revision === before.revision && !before.trashed)
      return { node, outcome: "unchanged", dropped: rendered.dropped };

    const owner = node.alias === null ? undefined : owners.get(node.alias);
    if (owner !== undefined && owner !== before.id) {
      throw new OffprintError(
        "alias-taken",
        `the alias "${node.alias}" belongs to node ${owner}. Choose another, or change that node's.`,
      );
    }
    node.id ||= takeId(input.id);
    if (before.alias !== null && !before.trashed) owners.delete(before.alias);
    if (node.alias !== null) owners.set(node.alias, node.id);
    changes.push({ before: known, after: node });
    return { node, outcome: known ? "updated" : "created", dropped: rendered.dropped };
  };

  const results: (SavedNode | OffprintError)[] = [];
  for (const input of inputs) results.push(await save(input).catch(offprintErrorOrThrow));
  await storeNodeChanges(db, changes, origin, editor);
  return { results, changes };
}

/** Returns an OffprintError as a value, so that the rest of a batch goes on. Throws any other error. */
export function offprintErrorOrThrow(error: unknown): OffprintError {
  if (error instanceof OffprintError) return error;
  throw error;
}

/** Assigns a new node the id it asks for if that is free, or else one above all ids used or asked for. */
async function idAllocator(reader: NodeReader, inputs: NodeInput[]): Promise<(wanted?: number) => number> {
  const free = new Set(inputs.flatMap(({ id }) => id ?? []));
  let highest = inputs.length === 0 ? 0 : Math.max(await reader.highestId(), ...free);
  for (const { id } of await reader.headsByIds([...free])) free.delete(id);
  return (wanted) => (wanted !== undefined && free.delete(wanted) ? wanted : ++highest);
}
