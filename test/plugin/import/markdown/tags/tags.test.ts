import { expect, test } from "vitest";
import { tempFolder } from "../../../../support/folders.ts";
import { collect } from "../../collect.ts";

const JEKYLL = { "_config.yml": "url: https://a.example\nflag: off" };
const HUGO = { "hugo.toml": "" };
const ELEVENTY = { ".eleventy.js": "" };
const read = async (marks, text) =>
  (await collect(tempFolder({ ...marks, "content/a.md": `---\ntitle: A\n---\n${text}` }))).items[0];
const link = (url) => `<a href="${url}">${url}</a>`;

test.each([
  [
    JEKYLL,
    "{% highlight md linenos %}\n```\n{% raw %}{{ a }}{% endraw %}\n{% endhighlight %}",
    "````md\n```\n{{ a }}\n````",
  ],
  [
    JEKYLL,
    "> a\n> {% highlight c %}\n> x\n> {% endhighlight %}\n> b",
    "> a\n> \n> ```c\n> x\n> ```\n> \n> b",
  ],
  [JEKYLL, "a {%- assign b = 1 | plus: 2 -%} {{ b }}", "a3"],
  [JEKYLL, "{% gist ann/12ab %}", link("https://gist.github.com/ann/12ab")],
  [JEKYLL, "Text.\n{: .notice}\n\n*[HTML]: Markup", "Text.\n\n"],
  [JEKYLL, '<iframe src="//player.vimeo.com/video/12"></iframe>', `${link("https://vimeo.com/12")}`],
  [JEKYLL, '`<iframe src="a"></iframe>`', '`<iframe src="a"></iframe>`'],
  [
    HUGO,
    "{{< vimeo 12 >}} {{< x user=ann id=3 >}}",
    `${link("https://vimeo.com/12")} ${link("https://twitter.com/ann/status/3")}`,
  ],
  [
    HUGO,
    '{{< details summary="More" >}}\n*a*\n{{< /details >}}',
    "<details><summary>More</summary>\n\n*a*\n\n</details>",
  ],
  [HUGO, "{{< highlight html >}}\n<!-- b -->\n<div>\n{{< /highlight >}}", "```html\n<!-- b -->\n<div>\n```"],
  [
    { "hugo.toml": "enableEmoji = true" },
    ":tada: `:tada:` 10:100:1 :unknown:",
    "🎉 `:tada:` 10:100:1 :unknown:",
  ],
  [ELEVENTY, "{{ title }} {% raw %}{{ b }}{% endraw %}", "A {{ b }}"],
  [
    {},
    "{{ a }} {% raw %} {{< youtube a >}} [[b]] {: .c}",
    "{{ a }} {% raw %} {{< youtube a >}} [[b]] {: .c}",
  ],
])("beside %j, %j becomes %j", async (marks, text, body) => {
  expect(await read(marks, text)).toMatchObject({ input: { body, status: "published" }, attention: [] });
});

test.each([
  [JEKYLL, "{% include note.html text='a' %} {{ set_there }}", "{% include note.html %}"],
  [JEKYLL, "{% for a in site.posts %}{{ a.title }}{% endfor %}", "{% for %}"],
  [JEKYLL, "{{ site.data.club.phone }}", "{{ site.data.club.phone }}"],
  [JEKYLL, "{{ page.title | plugin_filter }}", "{{ page.title }}"],
  [JEKYLL, "[a]({% link ../outside.md %})", "{% link %}"],
  [HUGO, '{{% notice "tip" %}}\n<b>a</b>\n{{% /notice %}}', "{{% notice %}}"],
  [HUGO, '{{< figure image="a.png" >}}', "{{< figure >}}"],
  [ELEVENTY, "{{ metadata.title }}", "{{ metadata.title }}"],
])("beside %j, %j stays, and the report names %s and the remedy", async (marks, body, kind) => {
  const { input, attention } = await read(marks, body);
  expect(input).toMatchObject({ body, status: "published" });
  expect(attention).toContainEqual(expect.stringMatching(/import the built site/));
  expect(attention.join()).toContain(`${kind} stays as text`);
});

test.each([
  [JEKYLL, "a{% if site.flag %}SECRET{% endif %}", "conditions hide"],
  [JEKYLL, "a{% if true %}{% else %}{% if site.posts %}SECRET{% endif %}{% endif %}", "conditions hide"],
  [JEKYLL, "a{{ SECRET }}", "{% raw %}"],
  [HUGO, "a\n\n<div>\nSECRET {{< youtube SECRET >}}\n</div>", "markup.goldmark.renderer.unsafe"],
])("beside %j, %j loses what no reader saw, and the report says so", async (marks, text, note) => {
  const { input, attention } = await read(marks, text);
  expect([input.body.trim(), input.status]).toEqual(["a", "published"]);
  expect(attention).toEqual([expect.stringContaining(note)]);
});

test("a page that redirects elsewhere is a link to there", async () => {
  const files = { ...JEKYLL, "a.md": "---\nredirect_to: https://b.example/\n---\nSECRET" };
  expect((await collect(tempFolder(files))).items).toMatchObject([
    { input: { body: link("https://b.example/") }, attention: [expect.stringContaining("redirect_to")] },
  ]);
});

test.each([
  "{% unless site.data.open %}a{% endunless %}",
  "{% include set.html %}{% unless hidden %}a{% endunless %}",
  "{% assign n = site.posts | size %}{% if n == 0 %}a{% endif %}",
  "{% if true %}a",
])("%j may hide text, and so is a draft that keeps all of it", async (body) => {
  expect((await read(JEKYLL, body)).input).toMatchObject({ body, status: "draft" });
});
