import type { ActivityEvent } from "../../../../plugin/mirror/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import { rewordFileMessage } from "../messages.ts";
import { icon } from "./components.ts";
import { timeElement } from "./time.ts";

/** How many events to load. This is more than the list has rows, since similar events share a row. */
export const ACTIVITY_EVENT_LIMIT = 200;
const MAX_ROWS = 15;
const FILES_NAMED = 3;
const GROUP_WINDOW_MS = 60_000;

const EVENT_LABELS: Record<string, string> = {
  write: "Written",
  read: "Read",
  create: "New page",
  merge: "Merged",
  trash: "Page trashed",
  retire: "File trashed",
  add: "New page",
  pull: "Pulled",
  push: "Sent",
  post: "Sent",
  remove: "Post trashed",
};

type EventGroup = [ActivityEvent, ...ActivityEvent[]];

/** Groups consecutive events of one kind, so that a bulk change does not fill the whole list. */
function groupEvents(events: ActivityEvent[]): EventGroup[] {
  const groups: EventGroup[] = [];
  for (const event of events) {
    const group = groups.at(-1);
    const isSimilar =
      group?.[0].kind === event.kind &&
      group[0].message === event.message &&
      Date.parse(group[0].at) - Date.parse(event.at) < GROUP_WINDOW_MS;
    if (isSimilar) group.push(event);
    else groups.push([event]);
  }
  return groups;
}

function row(group: EventGroup, isCut: boolean, timeZone: string): Html {
  const [{ at, kind, message, attention }] = group;
  const files = [...new Map(group.map(({ file, nodeId }) => [file, nodeId]))];
  const names = files
    .slice(0, FILES_NAMED)
    .map(([file, id]) => html`<code>${id ? html`<a href="/admin/nodes/${id}">${file}</a>` : file}</code> `);
  const more =
    files.length > FILES_NAMED && `and ${isCut ? "at least " : ""}${files.length - FILES_NAMED} more`;
  const tone = attention ? "warn" : "good";
  const text = Object.hasOwn(EVENT_LABELS, kind) ? `${EVENT_LABELS[kind]}: ${message}` : message;
  return html`<li><span class="state ${tone}">${icon(tone)}</span><div>${names}${more}</div>${timeElement(at, timeZone)}<p class="hint">${rewordFileMessage(text)}</p></li>`;
}

/** The latest events, newest first. */
export function activityList(events: ActivityEvent[], timeZone: string): Html {
  if (events.length === 0)
    return html`<p class="hint">Nothing yet. Save a page or edit a file, and it shows here.</p>`;
  const groups = groupEvents(events);
  const cut = events.length === ACTIVITY_EVENT_LIMIT && groups.at(-1);
  return html`<ol class="activity">${groups.slice(0, MAX_ROWS).map((group) => row(group, group === cut, timeZone))}</ol>`;
}
