import { expect, test } from "vitest";
import { resolveFileLink } from "../../../plugin/format/link-targets.ts";

test.each([
  "../../outside.htm",
  "..%2F..%2Foutside.htm",
  "https://example.org/a.htm",
  "//example.org/a.htm",
  "#top",
])("%s leads to no file in the archive", (url) => expect(resolveFileLink(url, "docs/a.htm")).toBeUndefined());
