import { remoteLinkOf } from "../../../../plugin/hosts/index.ts";
import type { Node } from "../../../../plugin/index.ts";
import {
  type ConnectionStatus,
  connectionNamesOf,
  connectionStatuses,
} from "../../../features/connections/index.ts";
import { type Html, type HtmlPart, html } from "../../../theme/index.ts";
import type { AdminRequest } from "../admin-request.ts";
import { pluralise, rewordFileMessage } from "../messages.ts";
import { groupedMessageList, postFormButton, statusBadge } from "./components.ts";
import { timeElement } from "./time.ts";

const PROBLEMS_LISTED = 10;
const KINDS = { wordpress: "WordPress", ghost: "Ghost" };

function stateBadge({ name, lastRun }: ConnectionStatus): Html {
  if (lastRun?.failure) return statusBadge("bad", `The connection “${name}” is failing`);
  if (!lastRun?.pulledAt) return statusBadge("quiet", `The connection “${name}” has not been pulled yet`);
  return lastRun.problems.length > 0
    ? statusBadge("warn", `The connection “${name}” is behind`)
    : statusBadge("good", `The connection “${name}” is in step`);
}

function direction({ site }: AdminRequest, { kind }: ConnectionStatus): string {
  if (kind === "ghost") return "Nothing is written there.";
  return site.settings.current.mode === "passive"
    ? "In this mode, nothing is written there."
    : "Edits, new pages and deletions are sent there.";
}

function connectionCard(req: AdminRequest, status: ConnectionStatus): Html {
  const { name, kind, url, lastRun } = status;
  const { problems = [], failure, posts = 0, pulledAt } = lastRun ?? {};
  const items = problems.map(({ item, message }) => ({ item, message: rewordFileMessage(message) }));
  const path = `/admin/connections/${name}`;
  const isHeld = problems.some(({ code }) => code === "deletions-held");
  const buttons = html`<div class="actions">${postFormButton(req, `${path}/sync`, "Sync now")}${
    isHeld && postFormButton(req, `${path}/preview`, "Confirm the deletions…")
  }${failure && html`<a class="button" href="/admin/connections/new?name=${name}">Log in again…</a>`}</div>`;
  return html`<section class="card" id="connection-${name}"><h2>${stateBadge(status)}</h2>
<p>${KINDS[kind]} at <a href="${url}" rel="noreferrer">${url}</a>. ${
    pulledAt && html`${pluralise(posts, "page")}, last pulled ${timeElement(pulledAt, req.timeZone)}. `
  }${direction(req, status)}</p>
${failure && html`<p><b>${rewordFileMessage(failure.message)}</b></p>`}${items.length > 0 && groupedMessageList(items, PROBLEMS_LISTED)}${req.isAdmin && buttons}</section>`;
}

/** How each connection stands, for the Archive page. */
export async function connectionCards(req: AdminRequest): Promise<Html> {
  return html`${(await connectionStatuses(req.site)).map((status) => connectionCard(req, status))}`;
}

/** A headline for the Archive page, if a connection is failing or behind. */
export async function connectionTrouble({ site }: AdminRequest): Promise<string | undefined> {
  const statuses = await connectionStatuses(site);
  const failing = statuses.find(({ lastRun }) => lastRun?.failure);
  const worst = failing ?? statuses.find(({ lastRun }) => lastRun?.problems.length);
  return worst && `The connection “${worst.name}” is ${failing ? "failing" : "behind"}`;
}

export function connectTool(): Html {
  return html`<div><a class="button" href="/admin/connections/new">Connect a site…</a><p class="hint">Keep the posts of a WordPress or Ghost site in this archive.</p></div>`;
}

/** Tells a writer that a save goes further than this site. */
export async function connectedPageHint({ site }: AdminRequest, node: Node): Promise<HtmlPart> {
  const name = node.managedBy === null && (await connectionNamesOf(site, [node])).get(node.uuid);
  if (!name) return undefined;
  const effect =
    site.settings.current.mode === "passive"
      ? "In this mode, saves are not sent there."
      : "Saves are sent there.";
  return html`<p class="hint">This page belongs to <a href="/admin/archive#connection-${name}">${name}</a>. ${effect}</p>`;
}

export function oneWayExplanation(node: Node, name: string | undefined): Html {
  const reason = remoteLinkOf(node)?.oneWay;
  return html`It comes from <b>${name}</b>, and edits cannot go back${reason && html`, because ${reason}`}. Change it there, or adopt it to make it an ordinary page that the connection leaves alone.`;
}
