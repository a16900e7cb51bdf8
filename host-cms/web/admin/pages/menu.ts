import { canonicalPath } from "../../../../plugin/format/index.ts";
import {
  type CheckedRow,
  checkRows,
  type EditedMenu,
  editedMenu,
  findMenuTarget,
  type MenuPlace,
  type MenuRow,
  maxMenuLevels,
  rowsOfMenu,
  saveMenu,
} from "../../../features/menu-editor/index.ts";
import { html } from "../../../theme/index.ts";
import { throwNotFound } from "../../errors.ts";
import { type AdminRequest, parseWholeNumber } from "../admin-request.ts";
import { branchEnd, MENU_MOVES, moveRow } from "../browser/menu-moves.ts";
import { type AdminMessage, refusalMessage, successMessages, warningMessage } from "../messages.ts";
import type { AdminRouter } from "../router.ts";
import { type HiddenFields, pageHeading, postFormButton } from "../views/components.ts";
import { adminScript } from "../views/layout.ts";
import { EMPTY_ROW, MENU_PATH, menuOutline, rowName, type ShownRow, sectionName } from "../views/menu.ts";
import { type MenuForm, menuForm } from "../views/menu-form.ts";
import { describeAddress, originOf } from "./menu-address.ts";
import { sendSettingsTab } from "./settings.ts";

const MAX_PROBLEMS_NAMED = 3;

function placeIn(given: URLSearchParams): MenuPlace {
  const section = given.get("section");
  return {
    section: section === null ? undefined : /^\d+$/.test(section) ? Number(section) : -1,
    version: given.get("version") ?? undefined,
    firstPath: given.get("firstPath") ?? undefined,
  };
}

function placeFields({ section, version = "", firstPath = "" }: MenuPlace): HiddenFields {
  return section === undefined ? { version } : { section, version, firstPath };
}

const placeOf = ({ section, version, paths }: EditedMenu) =>
  placeFields({ section, version, firstPath: paths[0] });

/** With the addresses that the pages have now. */
async function storedRows(req: AdminRequest, { menu }: EditedMenu): Promise<ShownRow[]> {
  const rows = await checkRows(req.web, rowsOfMenu(menu), menu, originOf(req));
  return rows.map((row) => ({ ...row, address: row.target.problem ? row.address : row.target.address }));
}

function typedRows({ form }: AdminRequest): MenuRow[] {
  const [labels, depths] = [form.getAll("label"), form.getAll("depth")];
  return form.getAll("address").map((address, index) => ({
    address,
    label: labels[index] ?? "",
    depth: parseWholeNumber(depths[index]),
  }));
}

function sendEditor(req: AdminRequest, form: MenuForm, messages: AdminMessage[] = []) {
  const options = { head: adminScript("menu-editor"), status: form.conflict ? 409 : undefined };
  return sendSettingsTab(req, "Menu", MENU_PATH, menuForm(req, form), messages, options);
}

async function menuInQuery({ web, query }: AdminRequest): Promise<EditedMenu> {
  const stored = await editedMenu(web, placeIn(query));
  return stored.section === -1 && query.get("section") !== "new"
    ? throwNotFound("there is no such menu.")
    : stored;
}

async function editorPage(req: AdminRequest) {
  const stored = await menuInQuery(req);
  const paths = stored.paths.map((path) => `/${path.replace(/^\//, "")}`).join("\n");
  const rows = await storedRows(req, stored);
  return sendEditor(req, { stored, place: placeOf(stored), rows, heading: stored.label ?? "", paths });
}

/** What a row's button does in a browser without script. */
function changeRows(form: MenuForm, change: string): MenuForm {
  const [word, at] = change.split(" ");
  const rows: ShownRow[] = form.rows.map((row) => ({ ...row, problem: undefined }));
  const [index, move] = [Number(at ?? -1), MENU_MOVES.find((each) => each === word)];
  if (move) {
    const moved = moveRow(rows, index, move, maxMenuLevels(form.stored.menu)) ?? rows;
    return { ...form, rows: moved, openRow: moved.findIndex(({ target }) => target === rows[index]?.target) };
  }
  const openRow = index in rows ? branchEnd(rows, index) : rows.length;
  return {
    ...form,
    openRow,
    rows: rows.toSpliced(openRow, 0, { ...EMPTY_ROW, depth: rows[index]?.depth ?? 0 }),
  };
}

/** The site paths that a section is shown on, and the first problem with them. */
async function sectionPaths(req: AdminRequest, stored: EditedMenu) {
  const lines = req
    .field("paths")
    .split(/[\r\n]+/)
    .filter((line) => line.trim());
  const paths: string[] = [];
  for (const line of lines) {
    const known = stored.paths.find((path) => canonicalPath(path) === canonicalPath(line));
    const path = known ?? (await findMenuTarget(req.web, line, originOf(req))).link.path;
    if (!path)
      return {
        paths,
        problem: `“Shown on”: there is no page or folder at ${line.trim()}. Correct that line.`,
      };
    paths.push(path);
  }
  return {
    paths,
    problem: paths.length === 0 && "“Shown on” is empty. Give the address of a page or a folder.",
  };
}

function rowProblems(rows: CheckedRow[]): string[] {
  const problems = rows.flatMap((row) => (row.problem ? `“${rowName(row)}”: ${row.problem}` : []));
  const rest = problems.length - MAX_PROBLEMS_NAMED;
  return [...problems.slice(0, MAX_PROBLEMS_NAMED), ...(rest > 0 ? [`And ${rest} more, marked below.`] : [])];
}

/** Keeps what was typed, below what the other person has saved. The next save replaces theirs. */
async function sendConflict(req: AdminRequest, form: MenuForm) {
  const stored = await editedMenu(req.web, placeIn(req.form));
  const address =
    stored.section === undefined || stored.section < 0 ? MENU_PATH : `?section=${stored.section}`;
  const shownOn = stored.paths.length > 0 && html`<p>Shown on /${stored.paths.join(", /")}</p>`;
  const conflict = html`<details class="card" open><summary>The menu as it is saved now</summary>${shownOn}${menuOutline(await storedRows(req, stored))}<p><a href="${address}">Keep it, and discard my changes</a></p></details><h2>Your menu</h2>`;
  const text =
    "Nothing was saved: someone else has changed this menu since you opened it. Compare the two, and choose.";
  return sendEditor(req, { ...form, stored, place: placeOf(stored), conflict }, [warningMessage(text)]);
}

async function save(req: AdminRequest) {
  const place = placeIn(req.form);
  const stored = await editedMenu(req.web, place);
  const rows = await checkRows(req.web, typedRows(req), stored.menu, originOf(req));
  const heading = req.field("heading").trim();
  const form = { stored, place: placeFields(place), rows, heading, paths: req.field("paths") };
  if (req.field("change")) return sendEditor(req, changeRows(form, req.field("change")));
  if (stored.version !== place.version) return sendConflict(req, form);
  const section = place.section === undefined ? undefined : await sectionPaths(req, stored);
  const problems = [...(section?.problem ? [section.problem] : []), ...rowProblems(rows)];
  try {
    const changed = { rows, label: heading || undefined, paths: section?.paths ?? [] };
    if (problems.length === 0 && !(await saveMenu(req.site, place, changed))) return sendConflict(req, form);
  } catch (error) {
    problems.push(refusalMessage(error).text);
  }
  if (problems.length > 0)
    return sendEditor(req, form, [{ tone: "bad", text: `Nothing was saved. ${problems.join(" ")}` }]);
  const index =
    stored.section === -1 ? (req.site.settings.current.sectionMenus?.length ?? 0) - 1 : stored.section;
  return req.redirect(
    MENU_PATH + (section ? `?section=${index}` : ""),
    successMessages("The menu is saved."),
  );
}

async function removalPage(req: AdminRequest) {
  const stored = await menuInQuery(req);
  const [title, lead] =
    stored.section === undefined
      ? [
          "Go back to the automatic menu",
          "The site gets the menu that came with an import, or else one made from its folders and first pages.",
        ]
      : [`Remove the section menu “${sectionName(stored)}”`, "Its pages stay, and show only the main menu."];
  const content = html`${pageHeading(`${title}?`, undefined, `${lead} These entries will be lost:`)}${menuOutline(await storedRows(req, stored))}
<div class="actions closing">${postFormButton(req, `${MENU_PATH}/remove`, "Remove this menu", "danger", placeOf(stored))}<a class="button" href="${MENU_PATH}">Cancel</a></div>`;
  return req.sendPage({ title, section: "/admin/settings/static", content, narrow: true });
}

export function menuRoutes({ admin }: AdminRouter): void {
  admin.get("/settings/menu", editorPage);
  admin.post("/settings/menu", save);
  admin.get("/settings/menu/address", describeAddress);
  admin.get("/settings/menu/remove", removalPage);
  admin.post("/settings/menu/remove", async (req) => {
    const refused = [
      warningMessage("Nothing was removed: someone else has just changed that menu. Look at it again."),
    ];
    const isDone = await saveMenu(req.site, placeIn(req.form));
    return req.redirect(MENU_PATH, isDone ? successMessages("The menu is removed.") : refused);
  });
}
