import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { wordpressData } from "../../../support/corpora.ts";
import { corpora, missing } from "../../../support/needs.ts";
import { collect } from "../collect.ts";

describe.skipIf(missing(wordpressData))("WordPress's theme test data", () => {
  let inputs = [];
  let problems = [];
  const post = (id) => inputs.find((input) => input.id === id);
  beforeAll(async () => {
    ({ inputs, problems } = await collect(join(corpora, "wordpress/themeunittestdata.wordpress.xml")));
  });

  test("gives every post and page, each with its own uuid and alias", () => {
    expect(problems).toEqual([]);
    expect(inputs).toHaveLength(79);
    expect(inputs.filter((input) => input.type === "page")).toHaveLength(21);
    expect(new Set(inputs.map((input) => input.uuid)).size).toBe(79);
    expect(new Set(inputs.map((input) => input.alias)).size).toBe(79);
  });

  test("has three drafts", () => {
    expect(
      inputs
        .filter((input) => input.status === "draft")
        .map((input) => input.id)
        .sort(),
    ).toEqual([1153, 1164, 1168]);
    expect(post(1164)).toMatchObject({
      alias: null,
      author: "Theme Buster",
      created: "2013-04-09T18:20:39Z",
    });
  });

  test("has plain titles, and one is made up for a post with none", () => {
    expect(post(1169).title).toMatch(/^This post has no title/);
    expect(post(1173).title).toBe("Markup: Title With Markup");
    expect(post(1174).title).toBe("Markup: Title With Special Characters ~`!@#$%^&*()-_=+{}[]/\\;:'\"?,.>");
  });

  test("has nested aliases, and permalinks as former aliases", () => {
    expect(post(1811).alias).toBe("greek/επίπεδο-2");
    expect(post(1813).alias).toBe("greek/επίπεδο-2/επίπεδο-3");
    expect(post(1168).formerAliases).toEqual(["2012/01/04/template-password-protected", "index?p=1168"]);
  });

  test("has bodies without shortcodes or block comments", () => {
    expect(post(1170).body).toBe("");
    expect(inputs.map((input) => input.body).join()).not.toMatch(/\[caption|\[gallery|<!-- \/?wp:/);
  });
});
