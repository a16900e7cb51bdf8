/** Sources in which each marker says whether the generator shows it. */

const page = (marker, matter = "") => `---\ntitle: T\n${matter}\n---\n${marker}\n`;
const LAYOUTS = {
  "layouts/_default/single.html": "{{ .Content }}",
  "layouts/_default/list.html": "{{ .Content }}",
};

export const HUGO_SITES = {
  cascades: {
    ...LAYOUTS,
    "hugo.toml": '[[cascade]]\ndraft = true\n[cascade._target]\npath = "/staff/**"\n',
    "content/staff/a.md": page("SECRET-settings"),
    "content/staffing.md": page("SHOWN-beside"),
    "content/a/_index.md": page(
      "SHOWN-section",
      "cascade:\n- {_target: {path: /a/x/**, kind: page}, draft: true}\n- {_target: {environment: development}, draft: true}",
    ),
    "content/a/one.md": page("SHOWN-untargeted"),
    "content/a/x/_index.md": page("SHOWN-other-kind"),
    "content/a/x/deep/two.md": page("SECRET-targeted"),
    "content/a/x/own.md": page("SHOWN-own-key", "draft: false"),
    "content/b/_index.md": page("SECRET-itself", "Cascade: {_build: {render: never, list: never}}"),
    "content/b/one.html": page("<p>SECRET-build</p>"),
    "content/b/c/_index.md": page("SHOWN-nearer", "cascade: {_build: {render: always}}"),
    "content/d/_index.md": page("SHOWN-dated", "publishDate: 2020-01-01\ncascade: {publishDate: 2999-01-01}"),
    "content/d/one.md": page("SECRET-later"),
  },
  "sections and bundles": {
    ...LAYOUTS,
    "config.yaml": "ignoreFiles: ['\\.wip\\.md$', '(?i)/SCRATCH/']",
    "content/draft/_index.md": page("SECRET-section", "draft: true"),
    "content/draft/one.md": page("SECRET-in-section"),
    "content/unlisted/_index.md": page("SECRET-unrendered", "_build: {render: never}"),
    "content/unlisted/one.md": page("SHOWN-below-unrendered"),
    "content/trip/index.md": page("SHOWN-bundle <!-- SECRET-comment --> `<!-- SHOWN-code -->`"),
    "content/trip/notes.md": "SECRET-resource",
    "content/trip/day/index.md": page("SECRET-inner-bundle"),
    "content/parts/index.md": page("SECRET-headless", "headless: true"),
    "content/parts/one.md": page("SECRET-part"),
    "content/a.wip.md": page("SECRET-ignored"),
    "content/scratch/a.md": page("SECRET-ignored-folder"),
    "content/#a.md": page("SECRET-name"),
    "content/_a/b.md": page("SHOWN-underscore {% comment %}SHOWN-liquid{% endcomment %}"),
    "archetypes/default.md": page("SECRET-archetype"),
  },
  languages: {
    ...LAYOUTS,
    "config/_default/hugo.toml": 'disableLanguages = ["de"]',
    "config/_default/languages.toml": ["en", "fr", "de"]
      .map((code) => `[${code}]\ncontentDir = "text/${code}"`)
      .join("\n"),
    "text/en/a/_index.md": page("SHOWN-en-section"),
    "text/en/a/one.md": page("SHOWN-en"),
    "text/fr/a/_index.md": page("SECRET-fr-section", "cascade: {draft: true}"),
    "text/fr/a/one.md": page("SECRET-fr"),
    "text/fr/two.md": page("SHOWN-fr"),
    "text/de/one.md": page("SECRET-disabled"),
    "content/old.md": page("SECRET-unused"),
  },
  mounts: {
    ...LAYOUTS,
    "hugo.json": JSON.stringify({
      module: {
        mounts: [{ source: "docs", target: "content/manual", excludeFiles: ["inner/**", "todo.md"] }],
      },
    }),
    "docs/one.md": page("SHOWN-mounted"),
    "docs/todo.md": page("SECRET-file"),
    "docs/inner/deep/one.md": page("SECRET-folder"),
    "README.md": "SECRET-readme",
  },
};

export const JEKYLL_SITES = {
  names: {
    "_config.yml": 'exclude: [TODO.md, notes/, "*.wip.md", /old]\ninclude: [_pages, notes/open.md]',
    "TODO.md": "SECRET-file",
    "notes/a.md": page("SECRET-folder"),
    "notes/open.md": page("SHOWN-included-file"),
    "deep/a.wip.md": page("SECRET-glob"),
    "older.md": page("SECRET-prefix"),
    "deep/notes/a.md": page("SHOWN-not-at-root"),
    "gemfiles/a.md": page("SECRET-by-default"),
    "_pages/a.md": page("SHOWN-included"),
    "_private/a.md": page("SECRET-underscore"),
    "deep/_a.md": page("SECRET-underscore-file"),
    "#a.md": page("SECRET-hash"),
    "~a/b.md": page("SECRET-tilde"),
    "_drafts/a.html": "<p>SECRET-draft</p>",
    "_posts/undated.md": page("SECRET-undated"),
    "_posts/2020-01-02-a.html": page("<p>SHOWN-html</p>{% comment %}SECRET-in-html{% endcomment %}"),
    "_posts/2020-01-02-b.html": page("<p>SECRET-html</p>", "published: false"),
    "wood/_posts/2020-01-02-c.md": page("SHOWN-category"),
  },
  "collections and defaults": {
    "_config.yml": `source: site
collections_dir: all
collections: {open: {output: true}, closed: {}}
defaults:
- {scope: {path: _open/staff/open}, values: {published: true}}
- {scope: {path: _open/staff}, values: {published: false}}
- {scope: {path: "all/_open/teams/*/pay"}, values: {published: false}}
- {scope: {path: "", type: posts}, values: {published: false}}`,
    "outside.md": page("SECRET-outside"),
    "site/all/_open/a.md": page("SHOWN-output"),
    "site/all/_closed/a.md": page("SECRET-no-output"),
    "site/all/_posts/2020-01-02-a.md": page("SECRET-by-type"),
    "site/all/_posts/2020-01-02-b.md": page("SHOWN-own-key", "published: true"),
    "site/all/_open/staff/a.md": page("SECRET-by-path", "draft: false"),
    "site/all/_open/staff/open/a.md": page("SHOWN-longer-path"),
    "site/all/_open/teams/red/pay/a.md": page("SECRET-by-glob"),
    "site/all/_open/teams/red/a.md": page("SHOWN-beside-glob"),
  },
  comments: {
    "_config.yml": "",
    "a.md":
      page(`{%comment%}SECRET-tight{%endcomment%} SHOWN-a {%- comment -%} SECRET-trimmed {%- endcomment -%}
{% comment why %}
{% comment %}SECRET-inner{% endcomment %} SECRET-outer
{% raw %}{% endcomment %}{% endraw %} SECRET-after-raw
{% endcomment %}
{% # SECRET-inline %} {%- # SECRET-inline-trimmed -%} {%
  # SECRET-lines
%}
{% liquid
  # SECRET-in-liquid
  comment
    SECRET-block-in-liquid
  endcomment
%}
{% raw %}{% comment %}SHOWN-raw{% endcomment %}{% endraw %}

    {% comment %}SECRET-in-code{% endcomment %} SHOWN-code

%%SHOWN-percent%%`),
    "b.md": page("{% if false %}SECRET-condition{% endif %}"),
  },
};

export function markersIn(text) {
  return [...new Set(text.match(/(?:SHOWN|SECRET)(?:-[a-z]+)+/g))].sort();
}
