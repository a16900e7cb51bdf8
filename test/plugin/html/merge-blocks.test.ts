import { expect, test } from "vitest";
import * as merge from "../../../plugin/html/merge-blocks.ts";
import { parseBody } from "../../../plugin/html/parse.ts";

const splitBlocks = (html) =>
  merge.splitMergeBlocks(parseBody(html).childNodes, String).map((block) => block.html);

test("a body splits into its top-level blocks", () => {
  expect(splitBlocks("<p>a</p>\n b <i>c</i> <ul><li>d</li></ul><hr>e")).toEqual([
    "<p>a</p>",
    "b <i>c</i>",
    "<ul><li>d</li></ul>",
    "<hr>",
    "e",
  ]);
});
