import { expect, test } from "vitest";
import { addMissingUrlScheme, isAddress } from "../../../../../host-cms/web/admin/browser/link-url.ts";

test("a typed host or mail address gets its scheme, and a path stays a path", () => {
  expect(["example.org", "www.example.org/a.html?b", "me@example.org"].map(addMissingUrlScheme)).toEqual([
    "https://example.org",
    "https://www.example.org/a.html?b",
    "mailto:me@example.org",
  ]);
  const kept = ["", "about", "/a.b", "../a.org", "a.html#b", "report.v2.PDF", "v1.2/notes", "#a", "tel:1"];
  expect(kept.map(addMissingUrlScheme)).toEqual(kept);
});

test("words are searched for, and an address is taken as it is", () => {
  const addresses = [
    "/a b",
    "#top",
    "../a",
    "example.org",
    "about/team",
    "tel:1",
    "[node:1:url]",
    "me@example.org",
  ];
  expect([...addresses, "about", "St. Ives", "Note: fees"].filter(isAddress)).toEqual(addresses);
});
