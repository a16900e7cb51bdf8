import { type EditedMenu, maxMenuLevels } from "../../../features/menu-editor/index.ts";
import { type Html, type HtmlPart, html } from "../../../theme/index.ts";
import type { AdminRequest } from "../admin-request.ts";
import { pluralise } from "../messages.ts";
import { backLink, emptyListMessage, type HiddenFields, hiddenFields } from "./components.ts";
import { inputField, textareaField } from "./fields.ts";
import { EMPTY_ROW, MENU_PATH, menuRow, type ShownRow, sectionList, sectionName } from "./menu.ts";

export interface MenuForm {
  stored: EditedMenu;
  /** The hidden fields that say which menu, at which version, the rows are meant to replace. */
  place: HiddenFields;
  rows: ShownRow[];
  /** A section's heading, and its addresses a line each. */
  heading: string;
  paths: string;
  openRow?: number;
  /** What someone else has saved meanwhile. */
  conflict?: HtmlPart;
}

const SOURCES = {
  own: "",
  imported: "This menu came with an import. Once you save it, later imports leave it alone.",
  automatic:
    "This menu is made from the site's folders and first pages. Once you save it, only you change it.",
};

function sectionFields({ heading, paths }: MenuForm): Html {
  const hint = html`One address a line, such as <code>/trips</code>. The menu also shows on the pages below each.`;
  return html`${inputField({ name: "heading", label: "Heading", value: heading })}
${textareaField({ name: "paths", label: "Shown on", value: paths, hint }, Math.min(6, paths.split("\n").length + 1))}`;
}

export function menuForm(req: AdminRequest, form: MenuForm): Html {
  const { stored, place, rows, openRow, conflict } = form;
  const isSection = stored.section !== undefined;
  const canRemove = isSection ? stored.section !== -1 : stored.source === "own";
  const removal = `${MENU_PATH}/remove${isSection ? `?section=${stored.section}` : ""}`;
  const sections = req.site.settings.current.sectionMenus ?? [];
  const top = isSection
    ? html`${backLink(MENU_PATH, "Main menu")}<h2 class="menu-name">Section menu: <bdi>${sectionName(stored)}</bdi></h2>`
    : sections.length > 0 &&
      html`<p>This is the main menu. The site also has <a href="#sections">${pluralise(sections.length, "section menu")}</a>.</p>`;
  // Enter in a field presses the form's first button, which must not be one that moves a row.
  return html`${top}${conflict}<form id="menu-form" method="post" action="${MENU_PATH}" autocomplete="off"${req.http.method === "POST" && " data-unsaved"}>${req.csrfField}${hiddenFields(place)}<button hidden></button>
${isSection ? sectionFields(form) : SOURCES[stored.source] && html`<p class="minor">${SOURCES[stored.source]}</p>`}
<p class="hint menu-keys">Open an entry to change it. To move it, drag its handle, or press Shift and an arrow key.</p>
<ol id="menu-rows" aria-label="Entries" data-levels="${maxMenuLevels(stored.menu)}">${rows.map((row, index) => menuRow(row, index, index === openRow))}</ol>
${emptyListMessage("No entries", "Add a page, a link to another site, or a heading.")}
<p id="menu-news" class="unseen" role="status"></p>
<div class="actions closing"><button class="primary">${conflict ? "Save mine instead" : "Save menu"}</button><button name="change" value="add">Add an entry</button></div>
</form><template id="new-row">${menuRow(EMPTY_ROW, "new", true)}</template>
${canRemove && html`<p><a href="${removal}">${isSection ? "Remove this section menu…" : "Go back to the automatic menu…"}</a></p>`}
${!isSection && sectionList(sections)}`;
}
