import { expect, test } from "vitest";
import { normaliseAlias, slugOf } from "../../../plugin/format/alias.ts";

test.each([
  ["/about/team/", "about/team"],
  [encodeURI("소개/팀"), "소개/팀"],
  ["cafe\u0301", "caf\u00e9"],
  ["100%", "100%"],
  ["/", "index"],
  ["", null],
])("%j is the alias %j", (typed, alias) => {
  expect(normaliseAlias(typed)).toBe(alias);
});

test.each(["../up", "a/%2e%2e/b", "node/7", "admin/users", "a\u0000b", "x".repeat(501)])(
  "%j is refused as an alias",
  (typed) => expect(() => normaliseAlias(typed)).toThrow(/^the alias /),
);

test("a title suggests an alias in its own script", () => {
  expect(["What's new?", "Café & Bar", "소개 팀", "!!!"].map(slugOf)).toEqual([
    "whats-new",
    "café-bar",
    "소개-팀",
    "",
  ]);
});
