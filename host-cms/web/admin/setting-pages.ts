import type { Settings } from "../../features/index.ts";
import { type HtmlPart, html } from "../../theme/index.ts";
import { noticeBox } from "./views/components.ts";
import type { FieldChoice } from "./views/fields.ts";

/**
 * The form field for a setting. `one` is radio buttons, `some` is checkboxes, and `types` picks node types. An empty `optional` field means none.
 * `menu` has an editor of its own, and is in the form only if a post has sent it as text and was refused.
 */
export type SettingField = { label: string; hint?: HtmlPart; after?: HtmlPart } & (
  | { kind: "text" | "optional" | "menu" | "number" | "flag" | "lines" | "types" }
  | { kind: "one" | "some"; choices: FieldChoice[] }
);

export interface SettingsPage {
  name: string;
  label: string;
  settings: Partial<Record<keyof Settings, SettingField>>;
}

export const MODE_CHOICES: FieldChoice[] = [
  [
    "passive",
    "Write-only backup (passive)",
    "Every save is written to its file, and edits to files are reported but never read.",
  ],
  [
    "newer",
    "Two-way, newer wins (newer)",
    "A file that was edited after its page was last saved is read, and edits on both sides are merged.",
  ],
  [
    "aggressive",
    "Two-way, the file wins (aggressive)",
    "Any edit to a file goes live, whatever its date, and the file is checked at every view.",
  ],
];

const OUTSIDE_EDITS = noticeBox(
  "warn",
  html`A file holds finished HTML. When an edit to its text is read, a Markdown page becomes an HTML page, and placeholders such as <code>[site:name]</code> become what they stood for. The source stays in the page's revisions.`,
);

export const SETTINGS_PAGES: SettingsPage[] = [
  {
    name: "static",
    label: "Archive",
    settings: {
      mode: {
        kind: "one",
        label: "When a file in the archive is edited",
        choices: MODE_CHOICES,
        after: OUTSIDE_EDITS,
      },
      archive: {
        kind: "text",
        label: "Archive folder",
        hint: "Relative to the site folder. Every page and upload is copied to a new folder, and the old one is left as it is.",
      },
      types: {
        kind: "types",
        label: "Page types to archive",
        hint: "The files of a type that you leave out move to the archive's trash.",
      },
      drafts: {
        kind: "flag",
        label: "Archive drafts too",
        hint: "The backup is then complete, and the folder should stay private.",
      },
      advancedImport: {
        kind: "flag",
        label: "Keep only the text of pages from other sites",
        hint: "A page from another site that is dropped into the archive loses its menus and footers, as in an import.",
      },
      polling: {
        kind: "flag",
        label: "Look for edits at short intervals (polling)",
        hint: "For a network drive or a container's mount, where edits are otherwise noticed late.",
      },
    },
  },
  {
    name: "site",
    label: "Site",
    settings: {
      siteName: { kind: "text", label: "Name of the site" },
      tagline: { kind: "optional", label: "Tagline" },
      logo: {
        kind: "optional",
        label: "Logo",
        hint: html`The address of a picture in <a href="/admin/media">Media</a>, such as <code>/files/logo.png</code>.`,
      },
      favicon: { kind: "optional", label: "Icon", hint: "The address of the picture for the browser's tab." },
      footer: { kind: "optional", label: "Footer", hint: "Shown on every page. It may hold HTML." },
      language: {
        kind: "text",
        label: "Language",
        hint: html`Of lists and new pages, such as <code>en</code> or <code>pt-BR</code>.`,
      },
      timeZone: {
        kind: "text",
        label: "Time zone",
        hint: html`Of the dates that people see and type, such as <code>Europe/Berlin</code>. Files stay in UTC.`,
      },
      baseUrl: {
        kind: "text",
        label: "Public address",
        hint: html`Such as <code>https://example.org</code>, for the feed, search engines and previews of shared links.`,
      },
      menu: {
        kind: "menu",
        label: "Menu",
        hint: html`One entry a line, such as <code>about</code> or <code>News | tags/news</code>. The <a href="/admin/settings/menu">menu editor</a> is easier.`,
      },
      pageSize: {
        kind: "number",
        label: "Pages in a list",
        hint: "How many a visitor sees at a time, as on the front page.",
      },
      adminLoopbackOnly: {
        kind: "flag",
        label: "Keep the admin pages to the server's own machine",
        hint: "From elsewhere, reach them through an SSH tunnel. The public site is not affected.",
      },
    },
  },
  {
    name: "build",
    label: "Static site",
    settings: {
      buildFolder: { kind: "text", label: "Folder to build into", hint: "Relative to the site folder." },
      rebuildOn: {
        kind: "some",
        label: "Rebuild by itself",
        choices: [
          ["save", "After each save"],
          ["request", "When a page that is out of date is asked for"],
        ],
      },
      rebuildSeconds: { kind: "number", label: "Seconds between timed rebuilds", hint: "0 is never." },
      serveBuilt: {
        kind: "flag",
        label: "Serve the built pages",
        hint: "Visitors get a built file where there is a current one, and the CMS answers for the rest.",
      },
      buildLayout: {
        kind: "one",
        label: "File names",
        choices: [
          ["file", "about.html"],
          ["directory", "about/index.html"],
        ],
      },
      buildLinks: {
        kind: "one",
        label: "Links",
        choices: [
          ["relative", "Relative", "They work from disk, and below any address."],
          ["absolute", "Absolute", "They start with the site's public address."],
          ["unchanged", "Unchanged", "As in the CMS, for a web server that finds the files."],
        ],
      },
      serverRules: {
        kind: "some",
        label: "Write rules for a web server",
        choices: [
          ["apache", "Apache"],
          ["nginx", "nginx"],
        ],
      },
      minify: { kind: "flag", label: "Make the files smaller (minify)" },
      renderings: {
        kind: "lines",
        label: "Other versions of each page",
        hint: html`One XSL stylesheet a line: a shipped name such as <code>print</code> or <code>text</code>, or a path.`,
      },
    },
  },
];
