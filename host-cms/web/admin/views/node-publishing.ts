/** The parts of the node form that save, publish and schedule. */
import { intlFormat } from "date-fns/intlFormat";
import { isFuture } from "../../../../plugin/core/index.ts";
import type { Node } from "../../../../plugin/index.ts";
import { type Html, type HtmlPart, html } from "../../../theme/index.ts";
import type { Intent } from "../publishing.ts";
import { noticeBox, statusBadge } from "./components.ts";
import { inputField } from "./fields.ts";

function intentButton(intent: Intent, label: HtmlPart, more?: HtmlPart): Html {
  return html`<button name="intent" value="${intent}" ${more}>${label}</button>`;
}

/** A time in the site's zone, as in "1 Mar 2026, 10:30". */
export function scheduledTime(date: string, timeZone: string): Html {
  const text = intlFormat(date, { dateStyle: "medium", timeStyle: "short", timeZone }, { locale: "en-GB" });
  return html`<time datetime="${date}" title="${timeZone}">${text}</time>`;
}

/** Enter in a field and Ctrl-S press the form's first button, so that one never changes who can see the page. */
export function saveButtons(node?: Node): Html {
  const shortcut = html`title="Ctrl+S or ⌘S"`;
  if (node?.status === "published" || node?.publishAt)
    return intentButton("update", "Update", html`class="primary" ${shortcut}`);
  return html`${intentButton("draft", "Save draft", shortcut)}${intentButton("publish", "Publish", html`class="primary"`)}`;
}

function stateAndButtons(node: Node | undefined, timeZone: string): [state: Html, buttons: Html] {
  if (node?.status === "published")
    return [statusBadge("good", "Published"), intentButton("unpublish", "Unpublish")];
  if (!node?.publishAt) return [statusBadge("quiet", "Draft"), intentButton("schedule", "Schedule")];
  return [
    statusBadge("note", html`<span>Scheduled for ${scheduledTime(node.publishAt, timeZone)}</span>`),
    html`${intentButton("unschedule", "Unschedule")}${intentButton("publish-now", "Publish now")}`,
  ];
}

/** The time field stays in place when the script swaps the rest. The stylesheet hides it for a published page. */
export function publishingCard(node: Node | undefined, publishAt: string, timeZone: string): Html {
  const [state, buttons] = stateAndButtons(node, timeZone);
  const label = html`Publish later, in <span id="schedule-zone" data-swap>${timeZone}</span>`;
  return html`<div class="card" id="publishing" tabindex="-1"><div id="publishing-state" data-swap>${state}</div>
${inputField({ name: "publishAt", label, value: publishAt, more: html`step="any"` }, "datetime-local")}
<div id="publishing-buttons" class="actions" data-swap>${buttons}</div></div>`;
}

/** Offers to schedule a page that is public before its date, or a draft that Publish held back until `asked`. */
export function futureDateOffer(node: Node, timeZone: string, asked?: string): HtmlPart {
  const offer = (text: Html, buttons: Html): Html =>
    noticeBox("warn", html`<p>${text}</p><div class="actions">${buttons}</div>`);
  if (node.status === "published" && isFuture(node.created)) {
    const text = html`This page is public already, although it is dated ${scheduledTime(node.created, timeZone)}.`;
    return offer(text, intentButton("schedule-for-date", "Hide it until then"));
  }
  if (node.status === "published" || !asked || !isFuture(asked)) return undefined;
  return offer(
    html`<b>Not published yet:</b> ${scheduledTime(asked, timeZone)} is in the future. The page is saved as a draft.`,
    html`${intentButton("schedule", "Schedule it for then")}${intentButton("publish-now", "Publish now")}`,
  );
}
