import type { SectionMenu } from "../../../../plugin/core/index.ts";
import { type CheckedRow, type MenuTarget, rowsOfMenu } from "../../../features/menu-editor/index.ts";
import { type Html, type HtmlPart, html } from "../../../theme/index.ts";
import type { AddressDescription } from "../browser/menu-address.ts";
import { pluralise } from "../messages.ts";
import { noticeBox } from "./components.ts";

export const MENU_PATH = "/admin/settings/menu";

export type ShownRow = Omit<CheckedRow, "item">;

const STATES: Record<NonNullable<MenuTarget["state"]>, [badge: string, note?: string]> = {
  heading: [
    "",
    "Type part of a page's title, or any address. Without a link, this is a heading for the entries below it.",
  ],
  outside: [""],
  draft: ["Draft", "Visitors see this entry once the page is published."],
  scheduled: ["Scheduled", "Visitors see this entry once the page is published."],
  deleted: ["In the trash"],
  missing: ["No such page"],
  refused: ["Not allowed"],
};

const MOVE_LABELS = {
  up: "↑ Up",
  down: "↓ Down",
  out: "← Out",
  in: "→ In",
  add: "Add after",
  remove: "Remove",
};

export const EMPTY_ROW: ShownRow = {
  label: "",
  address: "",
  depth: 0,
  target: { link: {}, address: "", title: "", state: "heading" },
};

export function describeTarget({ address, title, state, problem }: MenuTarget): AddressDescription {
  const [badge = "", note = ""] = state ? STATES[state] : [];
  return { address, title, badge, note: problem ?? note };
}

export function rowName({ label, target }: ShownRow): string {
  return label || target.title || "New entry";
}

/** `index` is "new" for the template that the script copies. */
export function menuRow(row: ShownRow, index: number | "new", isOpen: boolean): Html {
  const { label, address, depth, problem } = row;
  const [id, { title, badge, note }] = [`row-${index}`, describeTarget(row.target)];
  const buttons = Object.entries(MOVE_LABELS).map(
    ([move, text]) =>
      html`<button name="change" value="${move} ${index}"${move === "remove" && html` class="danger"`}>${text}</button>`,
  );
  return html`<li style="--depth: ${depth}"><input type="hidden" name="depth" value="${depth}"><details${(isOpen || !!problem) && " open"}>
<summary><span class="handle" title="Drag to move" aria-hidden="true"></span><span class="title" dir="auto">${rowName(row)}</span> <span class="badge">${badge}</span> <span class="address">${address}</span> <span class="unseen" data-level>level ${depth + 1}</span></summary>
<div class="entry"><div id="${id}-problem">${problem && noticeBox("bad", problem)}</div>
<div class="field"><label for="${id}-address">Link to</label><input id="${id}-address" name="address" value="${address}" aria-describedby="${id}-problem ${id}-note" autocomplete="off" autocapitalize="none" spellcheck="false"${problem && html` aria-invalid="true"`}>
<div class="page-choices" role="group" aria-label="Pages that match"></div><p class="hint" id="${id}-note" data-note>${note !== problem && note}</p></div>
<div class="field"><label for="${id}-label">Label</label><input id="${id}-label" name="label" value="${label}" placeholder="${title}" dir="auto" autocomplete="off"></div>
<div class="actions">${buttons}</div></div></details></li>`;
}

export function sectionName({ label, paths }: Omit<SectionMenu, "menu">): string {
  return label ?? (paths[0] === undefined ? "New section" : `/${paths[0].replace(/^\//, "")}`);
}

export function sectionList(sections: SectionMenu[]): Html {
  const items = sections.map((section, index) => {
    const links = pluralise(rowsOfMenu(section.menu).length, "link");
    const paths = section.paths.map((path) => `/${path.replace(/^\//, "")}`);
    const more = paths.length > 3 && ` and ${paths.length - 3} more`;
    return html`<li><a class="title" dir="auto" href="${MENU_PATH}?section=${index}">${sectionName(section)}</a><span>${links}, shown on ${paths.slice(0, 3).join(", ")}${more}</span></li>`;
  });
  return html`<h2 id="sections">Section menus</h2><p class="minor">A section menu shows beside the main one, in one part of the site only.</p>
${items.length > 0 && html`<ul class="items">${items}</ul>`}<p><a href="${MENU_PATH}?section=new">Add a section menu</a></p>`;
}

/** A menu to read, such as the one that someone else has saved. */
export function menuOutline(rows: ShownRow[]): HtmlPart {
  const items = rows.map(
    (row) =>
      html`<li style="--depth: ${row.depth}"><bdi>${rowName(row)}</bdi> <span class="minor">${row.address}</span></li>`,
  );
  return rows.length > 0 ? html`<ol class="menu-outline">${items}</ol>` : html`<p>It has no entries.</p>`;
}
