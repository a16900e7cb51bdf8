import { diff3Merge } from "node-diff3";
import type { BodyFormat } from "../../../plugin/core/index.ts";
import { slugOf } from "../../../plugin/format/index.ts";
import { remoteLinkOf } from "../../../plugin/hosts/index.ts";
import { type Node, type NodeInput, OffprintError } from "../../../plugin/index.ts";
import {
  differingParts,
  mergeContent,
  type NodeContent,
  pickNodeContent,
} from "../../../plugin/mirror/index.ts";
import { renderBody, type SavedNode, type WithProblems } from "../../content/index.ts";
import type { Site } from "../../features/index.ts";
import { type AdminRequest, parseWholeNumber } from "./admin-request.ts";
import { type AdminMessage, problemWarnings, warningMessage } from "./messages.ts";
import { editableFields, formToNodeInput } from "./node-values.ts";
import { partNames } from "./plain-words.ts";
import { type PublishingChange, publishingChange } from "./publishing.ts";

export function renderFormBody({ nodes, settings }: Site, body: string, format: BodyFormat) {
  return renderBody(body, format, { siteName: settings.current.siteName, nodes: (ids) => nodes.byIds(ids) });
}

export async function aliasFromTitle({ nodes }: Site, title: string): Promise<string> {
  const slug = slugOf(title);
  return slug && nodes.freeAlias(slug);
}

/** Merges two edits of a Markdown or plain body by line, which keeps its format. Returns nothing for HTML. */
function mergeSource(base: NodeContent, mine: NodeContent, theirs: NodeContent) {
  if (base.format.endsWith("_html") || mine.format !== base.format || theirs.format !== base.format)
    return undefined;
  const lines = ({ body }: NodeContent): string[] => body.split(/\r\n?|\n/);
  const regions = diff3Merge(lines(mine), lines(base), lines(theirs));
  const body = regions.flatMap(({ ok, conflict }) => ok ?? conflict?.a ?? []).join("\n");
  return { body, overlap: regions.some(({ conflict }) => conflict) };
}

/** Merges what was typed in a form that was filled from `base` with the node as it is now. On overlap, the form wins. */
export async function mergeTyped(site: Site, base: Node, typed: NodeInput, current: Node) {
  const mine = pickNodeContent({ ...base, ...typed });
  if (mine.body !== base.body || mine.format !== base.format)
    mine.html = (await renderFormBody(site, mine.body, mine.format)).html;
  const source = mine.body === base.body ? undefined : mergeSource(base, mine, current);
  const { content, overlaps } = await mergeContent(site.nodes, { base, cms: mine, file: current }, "cms");
  if (!source) return { content, overlaps };
  return {
    content: { ...content, body: source.body, format: base.format },
    overlaps: [...overlaps.filter((part) => part !== "body"), ...(source.overlap ? ["body"] : [])],
  };
}

type FormSaves = { saves: WithProblems<SavedNode>[]; note?: AdminMessage; change: PublishingChange };

/** Saves a form whose node changed after it was opened. The edits are merged, and each is kept as a revision. */
async function saveMerged(req: AdminRequest, base: Node, typed: NodeInput, now: Node): Promise<FormSaves> {
  const { site, saveOptions } = req;
  const change = await publishingChange(req, typed, [base, now]);
  const { content, overlaps } = await mergeTyped(site, base, typed, now);
  const { uuid } = now;
  const { body = base.body, format = base.format } = typed;
  const saves: FormSaves["saves"] = [];
  if (body !== base.body && body !== content.body)
    saves.push(await site.nodes.save({ uuid, body, format }, saveOptions));
  saves.push(await site.nodes.save({ ...content, ...change.input, uuid }, saveOptions));
  const text = "The page had changed since you opened it. Both edits were merged";
  if (overlaps.length === 0) return { saves, change, note: { tone: "note", text: `${text}.` } };
  const overlap = `${text}, but both changed the ${partNames(overlaps, " and ")}. There yours stands, and the other is kept as revision ${now.revision}.`;
  const comparePath = `/admin/nodes/${now.id}/revisions/${now.revision}?against=current`;
  return { saves, change, note: warningMessage(overlap, ["Compare them", comparePath]) };
}

async function create(req: AdminRequest): Promise<FormSaves> {
  const { site, form, saveOptions, timeZone } = req;
  const input = formToNodeInput(form, timeZone);
  // The form always has one of these fields. A script's post with neither gets the API's default.
  if (form.has("startsAsDraft") || form.has("intent")) input.status ??= "draft";
  const change = await publishingChange(req, input);
  const follows = form.get("aliasFromTitle");
  if (follows === "yes" || (follows === "if-empty" && !input.alias))
    input.alias = await aliasFromTitle(site, input.title ?? "");
  return { saves: [await site.nodes.save({ ...input, ...change.input }, saveOptions)], change };
}

async function update(req: AdminRequest, id: number): Promise<FormSaves> {
  const { site, form, saveOptions } = req;
  const current = await site.nodes.get(id);
  const base = current && (await site.nodes.revision(current, parseWholeNumber(form.get("revision"))));
  if (!current || !base) {
    throw new OffprintError(
      "outdated",
      "the version that this form was filled from is gone. Copy your text, and open the page again.",
    );
  }
  // A connection renews its hidden fields after each save that it sends. That leaves nothing to merge.
  const shown = (node: Node) => ({ ...node, fields: editableFields(node) });
  const isCurrent =
    base.revision === current.revision ||
    (remoteLinkOf(current) !== undefined && differingParts(shown(base), shown(current)).length === 0);
  const typed = formToNodeInput(form, req.timeZone, [isCurrent ? current : base, current]);
  if (!isCurrent) return saveMerged(req, base, typed, current);
  const change = await publishingChange(req, typed, [base, current]);
  const input = { ...typed, ...change.input, uuid: current.uuid };
  return { saves: [await site.nodes.save(input, saveOptions)], change };
}

/** Saves the node form, creating a node if there is no `id`. Returns its id, and what to show next. */
export async function saveNodeForm(req: AdminRequest, id?: number) {
  const { saves, note, change } = await req.site.db.transaction(() => (id ? update(req, id) : create(req)));
  const dropped = [...new Set(saves.flatMap((saved) => saved.dropped))];
  const problems = new Map(
    saves.flatMap((saved) => saved.problems).map((problem) => [problem.message, problem]),
  );
  const messages = [note, change.note].filter((message) => message !== undefined);
  const filtered = `The text format leaves out ${dropped.join(", ")}. That stays in your source, but visitors do not get it.`;
  if (dropped.length > 0) messages.push(warningMessage(filtered));
  messages.push(...problemWarnings([...problems.values()]));
  return { id: saves[0]?.node.id ?? 0, messages, done: change.done ?? "Saved", query: change.query };
}
