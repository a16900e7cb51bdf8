/** Sources that use the features of Jekyll and Hugo. The real programs say what each page must be. */

const page = (matter, body) => `---\n${matter}\n---\n${body}\n`;
const picture = (name) => `picture ${name}`;

const JEKYLL_LAYOUT = {
  "_layouts/page.html": `<html lang="{{ page.lang | default: site.lang | replace: '_', '-' }}"><main id="judged">{{ content }}</main>`,
};
const WITH_LAYOUT = "- {scope: {path: ''}, values: {layout: page}}";

const HIGHLIGHT = `{% highlight cpp %}
#include <vector>
int a = b*c*d; // __init__
{% endhighlight %}`;

const JEKYLL_PAGES = {
  ...JEKYLL_LAYOUT,
  "index.md": page("layout: home", ""),
  "README.md": "Not a page",
  "about.md": page(
    "title: About\nshown: no\nkind: b",
    `{{ page.title | upcase }} by {{ site.title }}. {% assign who = "me" %}{% capture note %}Hello {{ who }}{% endcapture %}
{{ note }} {% if page.shown %}SECRET{% elsif page.title == "About" %}chosen{% else %}SECRET{% endif %}
{% unless page.title %}SECRET{% endunless %}{% case page.kind %}{% when "a" %}SECRET{% when "b", "c" %}case{% endcase %}
{% raw %}\`{{ kept }}\`{% endraw %} \`a{{ nothing }}b\`

[one]({% post_url 2020-05-06-First_Frost %}) [two]({% link docs/guide.md %}#mine) [cv]({{ "/files/cv.pdf" | relative_url }})
[three]({{ site.url }}{{ site.baseurl }}/docs/) ![a]({{ site.baseurl }}/img/a.png) ![b]({{ "img/a b.png" | absolute_url }})`,
  ),
  "docs/index.html": page(
    "title: Docs",
    `<p>Docs <img src="../img/a.png"></p>{% highlight js %}a < b{% endhighlight %}`,
  ),
  "docs/guide.md": page(
    "title: Guide\nlang: de",
    `* Contents
{:toc}

## Setting up: it's *easy*

Text before
${HIGHLIGHT}
text after.
{: .notice}

1. Step
   {% highlight sh %}
   # a comment
   {% endhighlight %}
2. Next [link]({% link about.md %}){:target="_blank"}

### Named {#mine}

## Other
{: #other-id}

<div class="box">
    <p>Indented</p>

    <p>HTML</p>
</div>
After ![the box]({{ site.baseurl }}/img/a b.png)

<div markdown="1">
![inside]({{ site.baseurl }}/img/a.png)
</div>

Term
: Meaning, with $$a_1 * b_2 * c$$.

\`\`\`
{: .code}
\`\`\``,
  ),
  "_posts/2020-05-06-First_Frost.md": page("title: Frost\ncategories: Garden Notes", "Cold."),
  "_posts/2020-5-7-short date.markdown": page("category: Two Words", "Short."),
  "_posts/sub/2020-05-08-late.md": page("date: 2020-05-31 23:30:00 -0800\nslug: Renamed Post", "Late."),
  "_posts/2020-05-09-plain-time.md": page("date: 2020-05-09 01:00:00", "Early."),
  "_posts/2021-01-01-own.html": page("permalink: /own/:short_year/:i_month/:slug", "<p>Own</p>"),
  "wood/_posts/2021-05-06-First_Frost.md": page("categories: [oak]", "Again."),
  "_posts/2021-02-02-hidden.md": page("published: false", "SECRET"),
  "_drafts/plan.md": page("title: Plan", "SECRET"),
  "_recipes/soups/Pea Soup.md": page("title: Peas", "Peas."),
  "_people/ann.md": page("title: Ann", "Ann."),
  "img/a.png": picture("a"),
  "img/a b.png": picture("a b"),
  "files/cv.pdf": "cv",
};
const COLLECTIONS = "collections: {recipes: {output: true}, people: {output: true, permalink: /team/:name/}}";

export const JEKYLL_SITES = {
  "its defaults": {
    home: "https://shed.example/",
    files: {
      ...JEKYLL_PAGES,
      "_config.yml": `title: Shed\nlang: en_GB\nurl: https://shed.example\n${COLLECTIONS}\ndefaults:\n${WITH_LAYOUT}`,
    },
  },
  "a permalink rule, a base path and a time zone": {
    home: "https://shed.example/blog/",
    files: {
      ...JEKYLL_PAGES,
      "_config.yml": `title: Shed
lang: fr
url: https://shed.example
baseurl: /blog
timezone: America/New_York
permalink: /:categories/:year/:y_day/:short_day-:title/
${COLLECTIONS}
defaults:
${WITH_LAYOUT}
- {scope: {path: wood}, values: {permalink: "/w/:slugified_categories/:week/:name.html", lang: nl}}`,
    },
  },
};

const HUGO_LAYOUT = '<html lang="{{ .Lang }}"><main id="judged">{{ .Content }}</main>';

const HUGO_PAGES = {
  "layouts/_default/single.html": HUGO_LAYOUT,
  "layouts/_default/list.html": HUGO_LAYOUT,
  "content/_index.md": page(
    "title: Home",
    `Welcome. [docs]({{< relref "docs" >}}) [trip]({{< ref "trip#the-hill" >}})`,
  ),
  "content/posts/_index.md": page("title: Posts", ""),
  "content/posts/frost.md": page(
    "title: First frost\nslug: first-frost\ndate: 2020-05-31T23:00:00-08:00\naliases: [/old/]",
    "Cold.",
  ),
  "content/posts/frost.fr.md": page(
    "title: Premier gel, été\ndate: 2020-05-06",
    `Froid. [guide]({{< ref "/docs/guide" >}})`,
  ),
  "content/posts/2019-01-02-named.md": page("title: Named\ntags: [Big Trees]", "Named."),
  "content/posts/trip/index.md": page(
    "title: The Trip\ndate: 2020-05-06\ncolour: red",
    `## The hill

{{< figure src="hill.png" title="A title" caption="The *hill*." attr="By me" >}}
Text after ![lake](day/lake.png) in {{< param colour >}}.

{{< youtube AAAAAAAAAAA >}}

- Item
  {{< highlight go "hl_lines=1" >}}
  if a<b && *p > 0 {
  	return
  }
  {{< /highlight >}}

\`{{</* figure src="example.png" */>}}\` https://bare.example/a_b_c

- [x] done

<div class="todo">RAW html</div>

## Other {#custom}`,
  ),
  "content/posts/trip/hill.png": picture("hill"),
  "content/posts/trip/day/lake.png": picture("lake"),
  "content/posts/trip/notes.md": "SECRET",
  "content/posts/wip/index.md": page("draft: true", "SECRET"),
  "content/docs/_index.md": page("title: Docs", "The docs. ![](Plan.png)"),
  "content/docs/Plan.png": picture("plan"),
  "content/docs/guide.md": page(
    "title: Guide\naliases: [old-name]",
    "[deep](../deep/a--b/) [note](../my-big-note/)",
  ),
  "content/docs/guide.fr.md": page("title: Guide\nurl: mode-d-emploi", "Mode."),
  "content/docs/My Big Note.md": page(
    "title: Note\nmenu: main",
    `![logo](../../img/logo.png) [up]({{< ref "guide.md" >}})`,
  ),
  "content/docs/deep/a--b.md": page("title: Deep", "Deep."),
  "content/Café & Co.html": page("title: Café\nurl: /Shop/café.html", "<p>Shop</p>"),
  "static/img/logo.png": picture("logo"),
};

export const HUGO_SITES = {
  "permalinks and languages": {
    home: "https://shed.example/",
    files: {
      ...HUGO_PAGES,
      "hugo.toml": `baseURL = "https://shed.example/"
disableKinds = ["taxonomy", "term"]
permalinks.posts = "/:year/:month/:slug/"
frontmatter.date = [":filename", ":default"]
[languages.en]
[languages.fr.permalinks]
posts = "/:sections/:2006/:monthname/:title/"`,
    },
  },
  "a base path, raw HTML and the default language in a folder": {
    home: "https://shed.example/site/",
    files: {
      ...HUGO_PAGES,
      "content/docs/My Big Note.md": page("title: Note", "![logo](/site/img/logo.png)"),
      "config/_default/config.yaml": `baseURL: https://shed.example/site/
defaultContentLanguageInSubdir: true
removePathAccents: true
disableKinds: [taxonomy, term]
languages: {en: {weight: 1}, fr: {weight: 2}}`,
      "config/_default/markup.toml": "goldmark.renderer.unsafe = true",
      "config/_default/permalinks.toml": 'posts = "/:section/:filename/"',
    },
  },
  "ugly URLs": {
    home: "https://shed.example/",
    files: {
      ...HUGO_PAGES,
      "content/posts/trip/index.md": page("title: Trip", "## The hill\n\n![](trip/hill.png)"),
      "hugo.yaml":
        "baseURL: https://shed.example/\nuglyURLs: true\ndisableKinds: [taxonomy, term]\nlanguages: {en: {}, fr: {}}",
    },
  },
};
