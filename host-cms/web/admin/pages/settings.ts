import { isDeepStrictEqual } from "node:util";
import type { MenuItem } from "../../../../plugin/core/index.ts";
import { OffprintError } from "../../../../plugin/index.ts";
import type { Settings, SettingValues } from "../../../features/index.ts";
import { checkMenuFromText } from "../../../features/menu-editor/index.ts";
import { menuFromText, menuToText } from "../../../settings/index.ts";
import { type HtmlPart, html } from "../../../theme/index.ts";
import type { AdminRequest } from "../admin-request.ts";
import { isLocalRequest } from "../guards.ts";
import { type AdminMessage, refusalMessage, successMessages } from "../messages.ts";
import { listNodeTypes } from "../queries.ts";
import type { AdminRouter } from "../router.ts";
import { SETTINGS_PAGES, type SettingField, type SettingsPage } from "../setting-pages.ts";
import { pageHeading, postFormButton, subMenu } from "../views/components.ts";
import { choiceGroup, choiceInput, type FieldChoice, inputField, textareaField } from "../views/fields.ts";

type KeyedField = [key: keyof Settings, field: SettingField];

const fieldsOf = ({ settings }: SettingsPage) => Object.entries(settings) as KeyedField[];

export function sendSettingsTab(
  req: AdminRequest,
  label: string,
  path: string,
  inside: HtmlPart,
  messages: AdminMessage[] = [],
  { head, status }: { head?: HtmlPart; status?: number } = {},
) {
  const tabs = {
    Archive: "/admin/settings/static",
    Site: "/admin/settings/site",
    Menu: "/admin/settings/menu",
    Users: "/admin/users",
  };
  const content = html`${pageHeading("Settings")}${subMenu("Settings", tabs, path)}${inside}`;
  const title = `Settings: ${label}`;
  const page = { title, section: tabs.Archive, narrow: true, content, messages, head };
  return status ? req.sendPage(page, status) : req.sendForm(page);
}

function control(
  { site, form }: AdminRequest,
  [name, setting]: KeyedField,
  value: unknown,
  types: string[],
): HtmlPart {
  const { label } = setting;
  const override = site.settings.overriddenBy(name);
  const hint = override ? html`This is set by <code>${override}</code> while the server runs.` : setting.hint;
  const chosen = [value ?? []].flat().map(String);
  const field = { name, label, hint, value: chosen.join("\n"), more: override && "disabled" };
  switch (setting.kind) {
    case "text":
    case "number":
      return inputField(field, setting.kind);
    case "optional":
      return inputField(field, "text");
    case "menu":
      return form.has(name) && textareaField({ ...field, value: form.get(name) ?? "" }, 10);
    case "lines":
      return textareaField(field, 4);
    case "flag":
      return html`<div class="field">${choiceInput("checkbox", field, ["yes", label, hint], value === true)}</div>`;
    case "one":
    case "some":
      return choiceGroup(setting.kind === "one" ? "radio" : "checkbox", field, setting.choices, chosen);
    case "types": {
      const scopes: FieldChoice[] = [
        ["all", "All types", "Including any that are added later."],
        ["some", "Only these:"],
      ];
      const boxes = [...new Set([...types, ...chosen])].map((type) =>
        choiceInput("checkbox", field, [type, type], value === null || chosen.includes(type)),
      );
      return html`<fieldset class="field types"><legend>${label}</legend>${scopes.map((scope) =>
        choiceInput("radio", { name: "typeScope" }, scope, (scope[0] === "all") === (value === null)),
      )}<div class="some">${boxes}</div><p class="hint">${hint}</p></fieldset>`;
    }
  }
}

async function settingsPage(
  req: AdminRequest,
  page: SettingsPage,
  typed: SettingValues = {},
  ...messages: AdminMessage[]
) {
  const values = { ...req.site.settings.current, ...typed };
  const types = await listNodeTypes(req.site.db);
  const path = `/admin/settings/${page.name}`;
  const form = html`<form class="settings" method="post" action="${path}">${req.csrfField}
${fieldsOf(page).map(([key, field]) => [control(req, [key, field], values[key], types), field.after])}
<button class="primary">Save settings</button></form>`;
  if (page.name !== "build") return sendSettingsTab(req, page.label, path, form, messages);
  const rebuild = postFormButton(req, "/admin/build", "Rebuild all", "primary");
  const content = html`${pageHeading(page.label, rebuild, "The published pages as plain files, for any web server.")}${form}`;
  return req.sendForm({ title: page.label, section: path, narrow: true, content, messages });
}

/** An empty field gives no value, which brings back the default. */
function valueFrom(form: URLSearchParams, key: string, { kind }: SettingField): unknown {
  const text = form.get(key)?.trim() || undefined;
  if (kind === "flag") return text !== undefined;
  if (kind === "some") return form.getAll(key);
  if (kind === "types") return form.get("typeScope") === "some" ? form.getAll(key) : null;
  if (kind === "optional") return text ?? "";
  if (kind === "menu") return text && menuFromText(form.get(key) ?? "");
  if (kind === "lines") return text?.split(/\s*\n\s*/);
  return kind === "number" && /^\d+$/.test(text ?? "") ? Number(text) : text;
}

/** What the form sends for a setting that was left as shown. Saving that would freeze or simplify the setting. */
function untouchedValue({ kind }: SettingField, value: unknown): unknown {
  if (kind === "optional") return String(value).replace(/[\r\n]/g, "");
  if (kind !== "menu") return value;
  const text = menuToText((value as Settings["menu"]) ?? []);
  return text ? menuFromText(text) : undefined;
}

async function save(req: AdminRequest, page: SettingsPage) {
  const { settings } = req.site;
  const changes: SettingValues = {};
  for (const [key, field] of fieldsOf(page)) {
    // A form from an earlier release, or one without the menu, must not reset what it has no field for.
    if (["text", "optional", "menu"].includes(field.kind) && !req.form.has(key)) continue;
    const value = valueFrom(req.form, key, field);
    const isChanged = !isDeepStrictEqual(value, untouchedValue(field, settings.current[key]));
    if (isChanged && !settings.overriddenBy(key)) changes[key] = value;
  }
  try {
    if (changes.adminLoopbackOnly && !isLocalRequest(req.http, settings.current))
      throw new OffprintError(
        "bad-setting",
        "that would lock you out. Turn it on from the server's own machine.",
      );
    if (isDeepStrictEqual(changes.types, []))
      throw new OffprintError("bad-setting", "tick at least one page type, or nothing would be archived.");
    if (changes.menu) checkMenuFromText(changes.menu as MenuItem[], settings.current.menu);
    await settings.update(changes);
  } catch (error) {
    let { text } = refusalMessage(error);
    // The error names keys of offprint.json. Replace them with the form's labels.
    for (const [key, { label }] of fieldsOf(page))
      text = text.replaceAll(`${settings.path}: "${key}"`, `“${label}”`);
    return settingsPage(req, page, changes, { tone: "bad", text: `Nothing was saved. ${text}` });
  }
  const done = successMessages("The settings are saved, and in effect.");
  return req.redirect(`/admin/settings/${page.name}`, done);
}

export function settingsRoutes({ admin }: AdminRouter): void {
  admin.get("/settings", (req) => req.redirect("/admin/settings/static"));
  for (const page of SETTINGS_PAGES) {
    admin.get(`/settings/${page.name}`, (req) => settingsPage(req, page));
    admin.post(`/settings/${page.name}`, (req) => save(req, page));
  }
}
