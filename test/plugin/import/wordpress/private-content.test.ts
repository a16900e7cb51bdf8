import { expect, test } from "vitest";
import { item, meta, read } from "../wxr.ts";

const HIDDEN = '{"metadata":{"name":"SECRET","blockVisibility":false}}';
const block = (name, inner, settings = "") => `<!-- wp:${name} ${settings} -->${inner}<!-- /wp:${name} -->`;
const paragraph = (text, settings = "") => block("paragraph", `<p>${text}</p>`, settings);
const screens = (viewport) => JSON.stringify({ metadata: { blockVisibility: { viewport } } });
const user = (login, name) =>
  `<wp:author><wp:author_login>${login}</wp:author_login><wp:author_email>SECRET@example.org</wp:author_email><wp:author_display_name>${name}</wp:author_display_name></wp:author>`;
const by = (login) => ({ more: `<dc:creator>${login}</dc:creator>` });

test.each([
  ["alone", paragraph("SECRET", HIDDEN)],
  ["inside a group", block("group", paragraph("SECRET", HIDDEN))],
  ["around its like", block("group", block("group", paragraph("SECRET")) + paragraph("SECRET"), HIDDEN)],
  ["around an empty block", block("group", "<!-- wp:group /-->SECRET", HIDDEN)],
  ["without content", `<!-- wp:secret/form ${HIDDEN} /-->`],
  ["with spaced JSON", paragraph("SECRET", '{\n"metadata": { "blockVisibility" : false }\n}')],
  ["with broken JSON", paragraph("SECRET", '{"metadata":{"blockVisibility":false}')],
  ["on every screen", paragraph("SECRET", screens({ mobile: false, tablet: false, desktop: false }))],
  ["by a plugin", paragraph("SECRET", '{"blockVisibility":{"hideBlock":true}}')],
  ["for subscribers", block("premium-content/subscriber-view", paragraph("SECRET"))],
])("leaves out a block that is hidden %s", async (_how, hidden) => {
  const body = paragraph("a") + hidden + paragraph("b");
  const more = `<excerpt:encoded><![CDATA[${body}]]></excerpt:encoded>`;
  const { items } = await read(item(1, { title: "", body, more }));
  expect(items[0].input).toMatchObject({ body: "<p>a</p><p>b</p>", title: "a b", status: "published" });
  expect(items[0].notes).toContain("blocks that WordPress hides from visitors are left out.");
  expect(JSON.stringify(items)).not.toMatch(/secret/i);
});

test.each([
  [`<!-- wp:group ${HIDDEN} -->${paragraph("SECRET")}`, ""],
  [`<!-- wp:jetpack/paywall /-->${paragraph("SECRET")}`, ""],
  [paragraph("b", screens({ mobile: false })), "<p>b</p>"],
  [paragraph("b", '{"metadata":{"blockVisibility":true}}'), "<p>b</p>"],
])("shows of %j only %j", async (rest, shown) => {
  expect((await read(item(1, { body: paragraph("a") + rest }))).inputs[0].body).toBe(`<p>a</p>${shown}`);
});

test.each([
  ["[gallery]", "11 12 13"],
  ['[gallery exclude="11, 13"]', "12"],
  ["[gallery EXCLUDE=&quot;12&quot;]", "11 13"],
  ['[gallery exclude="11,12,13"]', ""],
  ['[gallery include="12" exclude="12"]', "12"],
  ['[gallery ids="13,11" include="12"]', "13 11"],
  ['[gallery ids="" include="12"]', "12"],
  ['[gallery ids="11,14,15"]', "11"],
  ['[gallery id="2"]', ""],
  ['[gallery id="3"]', "31"],
])("%s shows the pictures %j", async (body, shown) => {
  const picture = (id, post_parent, status = "inherit") =>
    item(id, { post_type: "attachment", post_parent, status, attachment_url: `/${id}.png` });
  const { inputs } = await read(
    ...[item(1, { body }), item(2, { status: "private" }), item(3)],
    ...[11, 12, 13].map((id) => picture(id, 1)),
    ...[picture(14, 1, "private"), picture(15, 1, "trash"), picture(21, 2), picture(31, 3)],
  );
  expect(inputs[0].body.match(/\d+(?=\.png)|\[gallery/g)?.join(" ") ?? "").toBe(shown);
});

test("the byline is the display name that WordPress shows, unless that is an e-mail address", async () => {
  const { items, inputs } = await read(
    ...[user("ann1", "Ann &amp;amp; Co"), user("bob", "bob"), user("cy", "cy@example.org"), user("di", "")],
    ...["Ann1", "bob", "cy", "di", "unlisted"].map((login, at) => item(at + 1, by(login))),
  );
  expect(inputs.map(({ author }) => author)).toEqual(["Ann & Co", "bob", "", "", ""]);
  expect(items.flatMap(({ notes }) => notes)).toEqual([expect.stringContaining("--owner")]);
});

test.each([
  ["de-DE", "de-DE"],
  ["pt_BR", "pt-BR"],
  ["", undefined],
])("the channel's language %j gives %j", async (given, language) => {
  expect((await read(`<language>${given}</language>`, item(1))).inputs[0].language).toBe(language);
});

test.each([
  { more: meta("_members_access_role", "editor") },
  { more: meta("_jetpack_newsletter_access", "paid_subscribers") },
  { body: 'a [restrict level="2"]b[/restrict]' },
  { body: paragraph("a", '{"blockVisibility":{"controlSets":[{"controls":{"userRole":{}}}]}}') },
])("a post that a plugin restricts is a draft: %j", async (post) => {
  expect((await read(item(1, post))).items).toMatchObject([
    { input: { status: "draft" }, notes: [expect.stringContaining("a plugin limits who sees it")] },
  ]);
});

test("what only looks like a restriction is published", async () => {
  const more = meta("_jetpack_newsletter_access", "everybody") + meta("rcp_user_level", "All");
  const { inputs } = await read(item(1, { more, body: "<code>[restrict]a[/restrict]</code> [private]" }));
  expect(inputs[0].status).toBe("published");
});

test("neither a term nor a link gives away a login or a private post's name", async () => {
  const more =
    '<category domain="author" nicename="cap-secret">secret</category><category domain="following_users">secret</category><category domain="author" nicename="poe">Poe</category>';
  const { inputs } = await read(
    item(1, { more, body: '<a href="https://example.org/?p=2">a</a>' }),
    item(2, { status: "private", post_name: "secret" }),
  );
  expect(inputs[0].terms).toEqual({ author: ["Poe"] });
  expect(JSON.stringify(inputs[0])).not.toContain("secret");
});
