// What LibreOffice Writer adds to a page when it saves it.
import {
  attributeOf,
  type ChildNode,
  type Element,
  isElement,
  metaName,
  names,
  textOf,
  walk,
} from "./tree.ts";
import { URL_ATTRIBUTES } from "./url-attributes.ts";

const OWN_METAS = new Set(["", "created", "changed", "changedby"]);
/** Classes that choose a font for each kind of script, from the style sheet that is dropped. */
const SCRIPT_CLASSES = names("western cjk ctl");

export function namesOffice(node: ChildNode): boolean {
  if (!isElement(node) || node.tagName !== "meta" || metaName(node).toLowerCase() !== "generator")
    return false;
  return /^(?:LibreOffice|OpenOffice|Collabora)/i.test(attributeOf(node, "content") ?? "");
}

/** Whether this head element is Writer's own, and so not a person's to keep. */
export function isOfficeNoise(node: ChildNode): boolean {
  if (!isElement(node)) return false;
  if (node.tagName === "style") return /@page\b|\.western\b/.test(textOf(node));
  return node.tagName === "meta" && OWN_METAS.has(attributeOf(node, "name")?.toLowerCase() ?? "none");
}

export function cleanOfficeBody(body: Element): void {
  walk(body, (node) => {
    if (!isElement(node)) return;
    node.attrs = node.attrs.filter(({ name, value }) => name !== "class" || !SCRIPT_CLASSES.has(value));
    for (const attribute of node.attrs) {
      // Writer takes a link from the site's root for one from the root of the disk.
      if (URL_ATTRIBUTES.has(attribute.name))
        attribute.value = attribute.value.replace(/^file:\/\/(?=\/)/, "");
    }
  });
}
