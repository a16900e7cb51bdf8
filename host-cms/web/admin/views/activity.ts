import type { ActivityEvent } from "../../../../plugin/mirror/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import { fileNote } from "../messages.ts";
import { icon } from "./parts.ts";
import { timeElement } from "./time.ts";

/** How many events to load. This is more than the list has rows, since similar events share a row. */
export const EVENTS = 200;
const ROWS = 15;
const FILES_NAMED = 3;
const TOGETHER_MS = 60_000;

const DEEDS: Record<string, string> = {
  write: "Written",
  read: "Read",
  create: "New page",
  merge: "Merged",
  trash: "Page trashed",
  retire: "File trashed",
};

type Run = [ActivityEvent, ...ActivityEvent[]];

/** Groups consecutive events of one kind, so that a bulk change does not fill the whole list. */
function runsOf(events: ActivityEvent[]): Run[] {
  const runs: Run[] = [];
  for (const event of events) {
    const run = runs.at(-1);
    const isLike =
      run?.[0].kind === event.kind &&
      run[0].message === event.message &&
      Date.parse(run[0].at) - Date.parse(event.at) < TOGETHER_MS;
    if (isLike) run.push(event);
    else runs.push([event]);
  }
  return runs;
}

function row(run: Run, isCut: boolean, timeZone: string): Html {
  const [{ at, kind, message, attention }] = run;
  const files = [...new Map(run.map(({ file, nodeId }) => [file, nodeId]))];
  const names = files
    .slice(0, FILES_NAMED)
    .map(([file, id]) => html`<code>${id ? html`<a href="/admin/nodes/${id}">${file}</a>` : file}</code> `);
  const more =
    files.length > FILES_NAMED && `and ${isCut ? "at least " : ""}${files.length - FILES_NAMED} more`;
  const tone = attention ? "warn" : "good";
  const text = fileNote(Object.hasOwn(DEEDS, kind) ? `${DEEDS[kind]}: ${message}` : message);
  return html`<li><span class="state ${tone}">${icon(tone)}</span><div>${names}${more}</div>${timeElement(at, timeZone)}<p class="hint">${text}</p></li>`;
}

/** The latest events, newest first. */
export function activity(events: ActivityEvent[], timeZone: string): Html {
  if (events.length === 0)
    return html`<p class="hint">Nothing yet. Save a page or edit a file, and it shows here.</p>`;
  const runs = runsOf(events);
  const cut = events.length === EVENTS && runs.at(-1);
  return html`<ol class="activity">${runs.slice(0, ROWS).map((run) => row(run, run === cut, timeZone))}</ol>`;
}
