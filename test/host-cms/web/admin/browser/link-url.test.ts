import { expect, test } from "vitest";
import { addMissingUrlScheme } from "../../../../../host-cms/web/admin/browser/link-url.ts";

test("a typed host or mail address gets its scheme, and a path stays a path", () => {
  expect(["example.org", "www.example.org/a.html?b", "me@example.org"].map(addMissingUrlScheme)).toEqual([
    "https://example.org",
    "https://www.example.org/a.html?b",
    "mailto:me@example.org",
  ]);
  const kept = ["", "about", "/a.b", "../a.org", "a.html#b", "report.v2.PDF", "v1.2/notes", "#a", "tel:1"];
  expect(kept.map(addMissingUrlScheme)).toEqual(kept);
});
