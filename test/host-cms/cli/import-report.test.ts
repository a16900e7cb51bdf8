import { expect, test } from "vitest";
import { importReportLines } from "../../../host-cms/cli/import-report.ts";
import { arrangeImportReport } from "../../../host-cms/features/import-report/index.ts";

const notice = (item, code, message = code) => ({ item, code, message });

test("the report leads with failures, then with what needs a person, and names every page", () => {
  const shortcodes = ["a.md", "b.md", "c.md", "d.md"].map((item) =>
    notice(item, "attention", "a shortcode is left."),
  );
  const notices = [
    notice("a.md", "remark"),
    notice("a.md", "dropped", "the filter dropped <script>."),
    notice("b.md", "dropped", "the filter dropped <iframe>."),
    ...shortcodes,
    notice("export.xml:7", "still-public"),
  ];
  const report = {
    pages: [
      {
        source: "old.htm",
        notes: [notice("old.htm", "doubtful"), notice("old.htm", "date")],
        brokenLinks: ["gone.htm"],
      },
    ],
  };
  const arranged = arrangeImportReport({ notices, problems: [notice("e.md", "bad-input")], report });
  expect(importReportLines(arranged, new Map([["export.xml:7", "Secret"]]))).toEqual([
    "== Failed (1)",
    "e.md: bad-input",
    "== To look at (7)",
    'export.xml:7: still-public ("Secret")',
    "For these 4: a shortcode is left.",
    ...["  a.md", "  b.md", "  c.md", "  d.md"],
    "old.htm: doubtful",
    "b.md: the filter dropped <iframe>.",
    "== Good to know (2)",
    "a.md: remark",
    "a.md: the filter dropped <script>.",
  ]);
});
