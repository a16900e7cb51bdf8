import { expect, test } from "vitest";
import { htmlOf } from "../../../plugin/index.ts";
import { testSite } from "../../support/site.ts";

const levels = (depth, line) => Array.from({ length: depth }, (_, level) => line(level)).join("\n");
const NESTINGS = {
  lists: (depth) => levels(depth, (level) => `${"  ".repeat(level)}- word${level}`),
  "numbered lists": (depth) => levels(depth, (level) => `${"   ".repeat(level)}1. word${level}`),
  quotes: (depth) => levels(depth, (level) => `${">".repeat(level + 1)} word${level}`),
  "quoted lists on one line": (depth) => `${"> - ".repeat(depth)}${levels(depth, (level) => `word${level}`)}`,
  footnotes: (depth) => levels(depth, (level) => `${"    ".repeat(level)}[^${level}]: word${level}\n`),
};
const INLINE = {
  brackets: (depth) => `${levels(depth, (level) => `[word${level}`)}${"](/a)".repeat(depth)}`,
  emphasis: (depth) => `${levels(depth, (level) => `*word${level}`)}${"*".repeat(depth)}`,
};

async function wordsIn(markdown) {
  const { html } = await htmlOf(`${markdown}\n\nThe end.\n`, "markdown");
  return [html.match(/word\d+/g).length, html.includes("<p>The end.</p>")];
}

test.each(Object.entries({ ...NESTINGS, ...INLINE }))(
  "%s, 120 deep, keep all their text",
  async (_, nest) => {
    expect(await wordsIn(nest(120))).toEqual([120, true]);
  },
);

test.each(Object.entries(NESTINGS))(
  "%s are whole or refused at each depth near the limit",
  async (_, nest) => {
    const outcomes = new Set();
    for (const depth of [132, 133, 134, 135, 199, 200, 201, 202, 399, 400, 401, 402, 403, 404, 600]) {
      const outcome = await wordsIn(nest(depth)).catch((error) => error.code);
      if (outcome !== "too-deep") expect(outcome, `${depth} deep`).toEqual([depth, true]);
      outcomes.add(outcome === "too-deep");
    }
    expect([...outcomes]).toEqual([false, true]);
  },
);

test("a save of Markdown that is too deep names the line, and leaves the page as it was", async () => {
  const site = await testSite();
  const node = await site.create("a");
  await expect(site.save(node, { format: "markdown", body: NESTINGS.lists(300) })).rejects.toThrow(
    /nested more than 400 elements deep at line 201 of the Markdown/,
  );
  expect(await site.fresh(node)).toEqual(node);
});
