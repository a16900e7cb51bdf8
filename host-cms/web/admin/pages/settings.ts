import { isDeepStrictEqual } from "node:util";
import type { FastifyReply } from "fastify";
import { OffprintError } from "../../../../plugin/index.ts";
import type { SettingValues } from "../../../features/index.ts";
import { type Html, html, type Part } from "../../../theme/index.ts";
import { isLocal } from "../guards.ts";
import { good, type Message, refusalFrom } from "../messages.ts";
import { nodeTypes } from "../queries.ts";
import type { Router } from "../router.ts";
import { SETTINGS_PAGES, type Setting, type SettingsPage } from "../setting-pages.ts";
import { type Choice, input, textarea, tick, ticks } from "../views/fields.ts";
import { heading, postButton, subMenu } from "../views/parts.ts";
import type { Visit } from "../visit.ts";

export function settingsFrame(
  visit: Visit,
  label: string,
  path: string,
  inside: Part,
  messages: Message[] = [],
): FastifyReply {
  const tabs = { Archive: "/admin/settings/static", Site: "/admin/settings/site", Users: "/admin/users" };
  const content = html`${heading("Settings")}${subMenu("Settings", tabs, path)}${inside}`;
  const title = `Settings: ${label}`;
  return visit.sendForm({ title, section: tabs.Archive, narrow: true, content, messages });
}

function control({ site }: Visit, setting: Setting, value: unknown, types: string[]): Html {
  const { key: name, label } = setting;
  const decider = site.settings.overriddenBy(name);
  const hint = decider ? html`This is set by <code>${decider}</code> while the server runs.` : setting.hint;
  const chosen = [value ?? []].flat().map(String);
  const field = { name, label, hint, value: chosen.join("\n"), more: decider && "disabled" };
  switch (setting.kind) {
    case "text":
    case "number":
      return input(field, setting.kind);
    case "lines":
      return textarea(field, 4);
    case "flag":
      return html`<div class="field">${tick("checkbox", field, ["yes", label, hint], value === true)}</div>`;
    case "one":
    case "some":
      return ticks(setting.kind === "one" ? "radio" : "checkbox", field, setting.choices, chosen);
    case "types": {
      const scopes: Choice[] = [
        ["all", "All types", "Including any that are added later."],
        ["some", "Only these:"],
      ];
      const boxes = [...new Set([...types, ...chosen])].map((type) =>
        tick("checkbox", field, [type, type], value === null || chosen.includes(type)),
      );
      return html`<fieldset class="field types"><legend>${label}</legend>${scopes.map((scope) =>
        tick("radio", { name: "typeScope" }, scope, (scope[0] === "all") === (value === null)),
      )}<div class="some">${boxes}</div><p class="hint">${hint}</p></fieldset>`;
    }
  }
}

async function settingsPage(
  visit: Visit,
  page: SettingsPage,
  typed: SettingValues = {},
  ...messages: Message[]
): Promise<FastifyReply> {
  const values = { ...visit.site.settings.current, ...typed };
  const types = await nodeTypes(visit.site.db);
  const path = `/admin/settings/${page.name}`;
  const form = html`<form class="settings" method="post" action="${path}">${visit.csrf}
${page.settings.map((setting) => [control(visit, setting, values[setting.key], types), setting.after])}
<button class="primary">Save settings</button></form>`;
  if (page.name !== "build") return settingsFrame(visit, page.label, path, form, messages);
  const rebuild = postButton(visit, "/admin/build", "Rebuild all", "primary");
  const content = html`${heading(page.label, rebuild, "The published pages as plain files, for any web server.")}${form}`;
  return visit.sendForm({ title: page.label, section: path, narrow: true, content, messages });
}

/** An empty field gives no value, which brings back the default. */
function valueFrom(form: URLSearchParams, { key, kind }: Setting): unknown {
  const text = form.get(key)?.trim() || undefined;
  if (kind === "flag") return text !== undefined;
  if (kind === "some") return form.getAll(key);
  if (kind === "types") return form.get("typeScope") === "some" ? form.getAll(key) : null;
  if (kind === "lines") return text?.split(/\s*\n\s*/);
  return kind === "number" && /^\d+$/.test(text ?? "") ? Number(text) : text;
}

async function save(visit: Visit, page: SettingsPage): Promise<FastifyReply> {
  const { settings } = visit.site;
  const changes: SettingValues = Object.fromEntries(
    page.settings
      .map((setting) => [setting.key, valueFrom(visit.form, setting)] as const)
      .filter(
        ([key, value]) => !settings.overriddenBy(key) && !isDeepStrictEqual(value, settings.current[key]),
      ),
  );
  try {
    if (changes.adminLoopbackOnly && !isLocal(visit.request, settings.current))
      throw new OffprintError(
        "bad-setting",
        "that would lock you out. Turn it on from the server's own machine.",
      );
    if (isDeepStrictEqual(changes.types, []))
      throw new OffprintError("bad-setting", "tick at least one page type, or nothing would be archived.");
    await settings.update(changes);
  } catch (error) {
    const { text } = refusalFrom(error);
    // The error names keys of offprint.json. Replace them with the form's labels.
    const worded = page.settings.reduce(
      (said, { key, label }) => said.replaceAll(`${settings.path}: "${key}"`, `“${label}”`),
      text,
    );
    return settingsPage(visit, page, changes, { tone: "bad", text: `Nothing was saved. ${worded}` });
  }
  return visit.redirect(`/admin/settings/${page.name}`, good("The settings are saved, and in effect."));
}

export function settingsRoutes({ admin }: Router): void {
  admin.get("/settings", (visit) => visit.redirect("/admin/settings/static"));
  for (const page of SETTINGS_PAGES) {
    admin.get(`/settings/${page.name}`, (visit) => settingsPage(visit, page));
    admin.post(`/settings/${page.name}`, (visit) => save(visit, page));
  }
}
