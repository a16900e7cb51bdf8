/** After a page's address has changed: the offer to move the pages below its old one. */
import type { Node } from "../../../../plugin/index.ts";
import { moveNodesBelow, nodesLeftBelow, type PlannedMove, planMoveBelow } from "../../../content/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import type { AdminRequest } from "../admin-request.ts";
import { type AdminMessage, pluralise, refusalMessage, successMessages } from "../messages.ts";
import type { AdminRouter } from "../router.ts";
import { backLink, noticeBox, pageHeading, postFormButton } from "../views/components.ts";

const MAX_LISTED = 200;

/** The offer for each of these former addresses that still has pages below it, and no page of its own. */
export async function moveOffers({ site }: AdminRequest, node: Node, formerAliases = node.formerAliases) {
  const owners = await site.nodes.aliasOwners(formerAliases);
  const offers: { from: string; count: number; path: string }[] = [];
  for (const from of formerAliases.filter((alias) => !owners.has(alias))) {
    const count = (await nodesLeftBelow(site, node, from)).filter(({ managedBy }) => !managedBy).length;
    if (count > 0)
      offers.push({ from, count, path: `/admin/nodes/${node.id}/move?${new URLSearchParams({ from })}` });
  }
  return offers;
}

/** The message after a save that has changed the address of `before`. */
export async function moveMessages(req: AdminRequest, before: Node): Promise<AdminMessage[]> {
  const node = await req.site.nodes.get(before.id);
  if (!node || before.alias === null || node.alias === before.alias) return [];
  return (await moveOffers(req, node, [before.alias])).map(({ from, count, path }) => ({
    tone: "note",
    text: `${pluralise(count, "page")} ${count === 1 ? "is" : "are"} still below the old address, /${from}.`,
    link: [`Move ${count === 1 ? "it" : "them"} too`, path],
  }));
}

function moveTable(moves: PlannedMove[]): Html {
  const rows = moves
    .slice(0, MAX_LISTED)
    .map(
      ({ head, from, to, blockedBy }) =>
        html`<li><a href="/admin/nodes/${head.id}">/${from}</a><span>${
          blockedBy
            ? html`cannot go to /${to}: <a href="/admin/nodes/${blockedBy}">another page</a> has that address`
            : `goes to /${to}`
        }</span></li>`,
    );
  const rest = moves.length - rows.length;
  return html`<ul class="items">${rows}${rest > 0 && html`<li>And ${rest.toLocaleString("en")} more.</li>`}</ul>`;
}

async function movePage(req: AdminRequest, from: string, messages: AdminMessage[] = []) {
  const node = await req.loadNode();
  const editor = `/admin/nodes/${node.id}`;
  const { moves, staying } = await planMoveBelow(req.site, node, from);
  if (moves.length === 0)
    return req.redirect(editor, [{ tone: "note", text: "There are no pages left to move." }]);
  const what = pluralise(moves.length, "page");
  const blocked = moves.filter(({ blockedBy }) => blockedBy);
  const lead = `From below /${from} to below /${node.alias}. The old addresses will redirect, and the files move in the archive.`;
  const remedy = "Give one of each pair another address, and come back here.";
  const content = html`${backLink(editor, node.title)}${pageHeading(`Move ${what}?`, undefined, lead)}
${blocked.length > 0 && noticeBox("bad", `Nothing can be moved yet, because ${pluralise(blocked.length, "page")} would take another page's address. ${remedy}`)}
${staying.length > 0 && noticeBox("note", `${pluralise(staying.length, "read-only page")} will stay below /${from}.`)}
${moveTable([...blocked, ...moves.filter(({ blockedBy }) => !blockedBy)])}
<div class="actions">${blocked.length === 0 && postFormButton(req, `${editor}/move`, `Move ${what}`, "primary", { from })}<a class="button" href="${editor}">Cancel</a></div>`;
  // A collision is explained by the page itself.
  const shown = blocked.length > 0 ? [] : messages;
  const page = { title: `Move ${what}`, section: "/admin", content, messages: shown, narrow: true };
  return req.sendPage(page, messages.length > 0 ? 409 : 200);
}

export function moveBelowRoutes({ editor }: AdminRouter): void {
  editor.get("/nodes/:id/move", (req) => movePage(req, req.query.get("from") ?? ""));
  editor.post("/nodes/:id/move", async (req) => {
    const [node, from] = [await req.loadNode(), req.field("from")];
    try {
      const { moved, problems } = await moveNodesBelow(req.site, node, from, req.saveOptions);
      return req.redirect(
        `/admin/nodes/${node.id}`,
        successMessages(`Moved ${pluralise(moved, "page")}.`, problems),
      );
    } catch (error) {
      return movePage(req, from, [refusalMessage(error)]);
    }
  });
}
