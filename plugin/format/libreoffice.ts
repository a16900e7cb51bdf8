// Undoes what LibreOffice Writer adds to a page when it saves it.
import {
  attributeOf,
  type Element,
  isElement,
  metaName,
  textOf,
  URL_ATTRIBUTES,
  walkTree,
} from "../html/index.ts";

export function isLibreOfficeMetaTag(meta: Element): boolean {
  if (meta.tagName !== "meta" || metaName(meta).toLowerCase() !== "generator") return false;
  return /^(?:LibreOffice|OpenOffice|Collabora)/i.test(attributeOf(meta, "content") ?? "");
}

/** Whether Writer added this element to the head, so that it is not worth keeping. */
export function isAddedByLibreOffice(element: Element): boolean {
  if (element.tagName === "style") return /@page\b|\.western\b/.test(textOf(element));
  const name = attributeOf(element, "name")?.toLowerCase() ?? "none";
  return element.tagName === "meta" && ["", "created", "changed", "changedby"].includes(name);
}

export function cleanLibreOfficeBody(body: Element): void {
  walkTree(body, (node) => {
    if (!isElement(node)) return;
    // These classes choose a font for each writing system, from Writer's style sheet, which is dropped.
    node.attrs = node.attrs.filter(
      ({ name, value }) => name !== "class" || !/^(?:western|cjk|ctl)$/.test(value),
    );
    for (const attribute of node.attrs) {
      // Writer turns the link `/about` into `file:///about`.
      if (URL_ATTRIBUTES.has(attribute.name))
        attribute.value = attribute.value.replace(/^file:\/\/(?=\/)/, "");
    }
  });
}
