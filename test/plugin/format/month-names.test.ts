import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { parseDate } from "../../../plugin/format/dates.ts";

test.each([
  ...["3. März 2005", "3. MÄRZ 2005", "3. Mär. 2005", "Donnerstag, den 3. März 2005", "3 mars 2005"],
  ...["le jeudi 3 mars 2005", "3 de marzo de 2005", "quinta-feira, 3 de março de 2005", "3 maart 2005"],
  ...["3 марта 2005 г.", "3 березня 2005 року", "3 marca 2005 r.", "3. března 2005", "2005. március 3."],
  ...["3 Μαρτίου 2005", "3. maaliskuuta 2005", "3 Mart 2005", "3 de març de 2005"],
])("%s is 3 March", (text) => expect(parseDate(text)).toBe("2005-03-03T00:00:00Z"));

test.each([
  ["1er février 2005", "2005-02-01T00:00:00Z"],
  ["1 fevrier 2005", "2005-02-01T00:00:00Z"],
  ["Jänner 2005", "2005-01-01T00:00:00Z"],
  ["3. Oktober 2005 um 10:30 Uhr", "2005-10-03T10:30:00Z"],
  ["3 août 2005 à 10:30 +0200", "2005-08-03T08:30:00Z"],
])("%s is %s", (text, date) => expect(parseDate(text)).toBe(date));

test.each(["3 listopada 2005", "listopad 2005", "3 lip 2005", "3. März 05"])("%s is ambiguous", (text) => {
  expect(() => parseDate(text)).toThrow(expect.objectContaining({ code: "ambiguous-date" }));
});

test.each(["30 février 2004", "29. Feber 1900", "3 mars avril 2005", "3 mars 2005 environ", "3 มีนาคม 2548"])(
  "%s is not a date",
  (text) => expect(() => parseDate(text)).toThrow(expect.objectContaining({ code: "bad-date" })),
);

test("date-fns is loaded only for a date that needs it, and its locales only when English fails", () => {
  const script = `import { createRequire } from "node:module";
    import { parseDate } from ${JSON.stringify(new URL("../../../dist/plugin/format/dates.js", import.meta.url))};
    for (const text of ["2005-03-03T00:00:00Z", "Thursday, 3 March 2005", "3 mars 2005"]) {
      parseDate(text);
      const loaded = Object.keys(createRequire(import.meta.url).cache).join();
      console.log(/date-fns/.test(loaded), /date-fns.locale/.test(loaded));
    }`;
  const output = execFileSync(process.execPath, ["--input-type=module", "--eval", script], {
    encoding: "utf8",
  });
  expect(output).toBe("false false\ntrue false\ntrue true\n");
});
