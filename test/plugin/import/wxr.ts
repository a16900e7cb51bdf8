import { collectFile } from "./collect.ts";

export function item(id, { title = `Post ${id}`, body = "", link = "", more = "", ...keys } = {}) {
  const wp = Object.entries({
    post_id: id,
    post_type: "post",
    status: "publish",
    post_name: `p${id}`,
    ...keys,
  });
  const elements = wp.map(([key, value]) => `<wp:${key}>${value}</wp:${key}>`).join("");
  return `<item><title>${title}</title><link>${link}</link><content:encoded><![CDATA[${body}]]></content:encoded>${elements}${more}</item>\n`;
}
export const meta = (key, value) =>
  `<wp:postmeta><wp:meta_key>${key}</wp:meta_key><wp:meta_value>${value}</wp:meta_value></wp:postmeta>`;
export const wxr = (...items) =>
  `<rss xmlns:wp="http://wordpress.org/export/1.2/"><channel><link>https://example.org</link>\n${items.join("")}</channel></rss>`;
export const read = (...items) => collectFile("a.xml", wxr(...items));
