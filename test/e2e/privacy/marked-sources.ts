// Sources to import. Each has text marked `Shown…`, which its own program would publish, and text marked `Hidden…`.

const page = (matter, text) => `---\n${matter}\n---\n${text}\n`;

const post = (
  id,
  status,
  body,
  more = "",
) => `<item><title>Post ${id}</title><dc:creator>HiddenLogin</dc:creator>
<content:encoded><![CDATA[${body}]]></content:encoded><wp:post_id>${id}</wp:post_id><wp:post_name>post-${id}</wp:post_name>
<wp:post_date_gmt>${status === "future" ? 2099 : 2020}-01-01 10:00:00</wp:post_date_gmt>
<wp:status>${status}</wp:status><wp:post_type>post</wp:post_type>${more}</item>`;

const picture = (id, parent, name) => `<item><title>Picture</title><wp:post_id>${id}</wp:post_id>
<wp:status>inherit</wp:status><wp:post_parent>${parent}</wp:post_parent><wp:post_type>attachment</wp:post_type>
<wp:attachment_url>https://old.example/${name}.jpg</wp:attachment_url></item>`;

/** An export whose ids start after `first`, and whose markers end in `way`. */
export function wordpressExport(way, first) {
  const block = `<!-- wp:paragraph {"metadata":{"blockVisibility":false}} --><p>HiddenBlock${way}</p><!-- /wp:paragraph -->`;
  const comment = `<wp:comment><wp:comment_author_email>HiddenMail${way}@example.org</wp:comment_author_email>
<wp:comment_content>HiddenComment${way}</wp:comment_content><wp:comment_approved>0</wp:comment_approved></wp:comment>`;
  return `<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0" xmlns:content="http://purl.org/rss/1.0/modules/content/" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:wp="http://wordpress.org/export/1.2/">
<channel><title>Blog</title><link>https://${way}.example</link><wp:wxr_version>1.2</wp:wxr_version>
<wp:author><wp:author_login>HiddenLogin</wp:author_login><wp:author_email>HiddenAuthorMail@example.org</wp:author_email>
<wp:author_display_name>ShownByline${way}</wp:author_display_name></wp:author>
${post(first + 1, "publish", `<p>ShownPost${way}</p>${block}`, comment)}
${post(first + 2, "publish", `[gallery exclude="${first + 11}"]`)}
${picture(first + 10, first + 2, `ShownPicture${way}`)}${picture(first + 11, first + 2, `HiddenPicture${way}`)}
${["draft", "private", "pending", "future", "trash"].map((status, at) => post(first + 3 + at, status, `Hidden${status}${way}`)).join("")}
${post(first + 8, "publish", `HiddenProtected${way}`, `<wp:post_password>HiddenPassword${way}</wp:post_password>`)}
</channel></rss>`;
}

/** Each folder, by the prefix that it is imported under. */
export const FOLDERS = {
  hugo: {
    "hugo.toml": 'title = "HiddenHugoConfig"',
    "content/open.md": page("title: Open", "ShownHugo"),
    "content/staff/_index.md": page("title: Staff\ndraft: true\ncascade:\n  draft: true", ""),
    "content/staff/pay.md": page("title: Pay", "HiddenCascade"),
    "content/wip/index.md": page("title: Work\ndraft: true", "HiddenHugoDraft ![](plan.png)"),
    "content/wip/notes.md": "HiddenBundleNotes",
    "content/wip/plan.png": "HiddenBundlePicture",
    "content/parts/index.md": page("title: Parts\nheadless: true", "HiddenHeadless"),
  },
  jekyll: {
    "_config.yml":
      "token: HiddenJekyllConfig\nexclude: [TODO.md]\ndefaults:\n  - scope: {path: staff}\n    values: {published: false}",
    "_posts/2020-01-01-open.md": page("title: Open", "ShownJekyll {% comment %}HiddenLiquid{% endcomment %}"),
    "_posts/2020-01-02-old.html": page("title: Old", "<p>ShownJekyllHtml</p>"),
    "_posts/2020-01-03-not.html": page("title: Not\npublished: false", "<p>HiddenJekyllHtml</p>"),
    "_drafts/plan.md": page("title: Plan", "HiddenJekyllDraft"),
    "_private/notes.md": page("title: Notes", "HiddenUnderscore"),
    "staff/pay.md": page("title: Pay", "HiddenDefaults"),
    "TODO.md": "HiddenExcluded",
  },
  eleventy: {
    "open.md": page("title: Open", "ShownEleventy"),
    "json.md": '---json\n{"title": "Json", "draft": true}\n---\nHiddenJson',
    "js.md": '---js\nconst title = "Js";\nconst draft = true;\n---\nHiddenJs',
  },
  obsidian: {
    ".obsidian/app.json": "{}",
    "Garden.md": "ShownObsidian %%HiddenObsidianComment%%",
    "Diary.md": page("publish: false", "HiddenObsidianNote"),
  },
  html: {
    "index.html":
      "<html><head><title>Old</title></head><body><p>ShownLegacy</p><?php echo 'HiddenPhp' ?></body></html>",
    ".htpasswd": "HiddenDotFile",
    "export.xml": wordpressExport("Inside", 500).replaceAll("Shown", "Unread"),
  },
};

export const JSON_LINES = [
  { title: "Line", body: "ShownJsonLines" },
  { title: "HiddenLineTitle", status: "draft", terms: { tags: ["HiddenTerm"] } },
  { title: "Line", body: "HiddenLineFlag", private: true },
]
  .map((node) => JSON.stringify(node))
  .join("\n");
