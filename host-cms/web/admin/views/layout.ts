import { type Html, type HtmlPart, html, raw } from "../../../theme/index.ts";
import type { AdminRequest } from "../admin-request.ts";
import { ASSETS_PATH, adminAssets } from "../assets.ts";
import type { AdminMessage } from "../messages.ts";
import { icon, messageList, postFormButton } from "./components.ts";

export interface AdminPage {
  title: string;
  content: Html;
  /** The path of the menu item to highlight. */
  section?: string;
  /** Shown after any that the last redirect left. */
  messages?: AdminMessage[];
  narrow?: boolean;
  /** The page has the node form, which shows the messages itself. */
  editor?: boolean;
  head?: HtmlPart;
}

const MENU = [
  { label: "Content", path: "/admin" },
  { label: "Media", path: "/admin/media" },
  { label: "Archive", path: "/admin/archive" },
  { label: "Import", path: "/admin/import", forAdmins: true },
  { label: "Static site", path: "/admin/settings/build", forAdmins: true },
  { label: "Settings", path: "/admin/settings/static", forAdmins: true },
];

/** In the order of the cascade. */
const STYLES = [
  "base",
  "forms",
  "frame",
  "parts",
  "lists",
  "archive",
  "comparison",
  "import",
  "media",
  "menu",
];

function header(req: AdminRequest, section?: string): Html {
  const items = MENU.filter(({ forAdmins }) => req.isAdmin || !forAdmins).map(
    ({ label, path }) =>
      html`<a href="${path}"${path === section && html` aria-current="true"`}>${label}</a>`,
  );
  return html`<header class="top">
<a class="skip" href="#main">Skip to the content</a>
<a class="brand" href="/" title="View the site">${icon("logo")}<span>${req.site.settings.current.siteName}</span></a>
<nav aria-label="Admin">${items}</nav>
<div class="who"><a href="/admin/account" title="Your account">${req.user?.name}</a>${postFormButton(req, "/admin/logout", "Log out", "plain")}</div>
</header>`;
}

function stylesheet(path: string): Html {
  return html`<link rel="stylesheet" href="${ASSETS_PATH}/${path}.css">\n`;
}

/** A script of `browser/`, for the head of a page. */
export function adminScript(name: string): Html {
  return html`<script type="module" src="${ASSETS_PATH}/browser/${name}.js"></script>`;
}

function editorHead(): Html {
  return html`${["prosemirror-view-style/prosemirror", "prosemirror-gapcursor-style/gapcursor", "styles/editor", "styles/rich-text"].map(stylesheet)}
<script type="importmap">${raw(adminAssets().importMap)}</script>
${adminScript("node-form")}`;
}

export function adminLayout(req: AdminRequest, page: AdminPage): Html {
  const { title, content, section, messages = [], narrow, editor, head } = page;
  return html`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · ${req.site.settings.current.siteName}</title>
<link rel="icon" href="${ASSETS_PATH}/styles/icon.svg">
${STYLES.map((name) => stylesheet(`styles/${name}`))}${editor && editorHead()}
${adminScript("page")}
${head}
</head>
<body>
${req.user && header(req, section)}
<main id="main" class="${editor ? "full" : narrow ? "narrow" : "wide"}">
${!editor && messageList([...req.takeMessages(), ...messages])}
${content}
</main>
</body>
</html>
`;
}
