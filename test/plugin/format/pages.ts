import { parseNodeFile } from "../../../plugin/format/read.ts";
import { serialiseNodeFile } from "../../../plugin/format/write.ts";

export const PAGE = {
  id: 12,
  uuid: "3f2b8c1e-5d4a-4e6f-9a7b-0c1d2e3f4a5b",
  type: "page",
  title: "Our café team",
  alias: "about/team",
  format: "filtered_html",
  html: '<p>See <a href="../contact.htm">how to reach us</a> – “naïve” €5.</p>',
  status: "published",
  author: "admin",
  terms: { category: ["News"], tags: ["people", "Zürich"] },
  language: "en",
  description: "Who we are",
  fields: { rating: 4, Place: { city: "Bern" } },
  created: "2026-03-01T09:30:00Z",
  modified: "2026-03-02T10:00:00Z",
  revision: 3,
  formerAliases: ["people", "team"],
  managedBy: null,
  extraHead: [],
};

export const fileOf = (changes = {}, options = {}) => serialiseNodeFile({ ...PAGE, ...changes }, options);

export const read = (text, options = {}) =>
  parseNodeFile(Buffer.from(text), { parser: "parse5", ...options });

/** What reading the file of PAGE, with these changes, should give. */
export function expected(changes = {}) {
  const { title, managedBy, ...rest } = { ...PAGE, ...changes };
  return {
    ...rest,
    ...(managedBy && { managedBy }),
    titles: { h1: title, title, dc: title },
    closed: true,
    notes: [],
  };
}
