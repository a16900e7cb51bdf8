import { attributeOf, type Element } from "../../../html/index.ts";
import { removeFromTree, setElementAttribute } from "../edit-tree.ts";
import { findElements, parentElementOf } from "../elements.ts";

/** Where scripts that load pictures late keep the real value of an attribute. */
const STAND_INS = {
  src: ["data-src", "data-lazy-src", "data-original", "data-lazy", "data-orig-src"],
  srcset: ["data-srcset", "data-lazy-srcset"],
  sizes: ["data-lazy-sizes"],
};

/** A mirror that saved only some sizes of a picture leaves the others pointing at the server that is to be retired. */
function savedSizes(srcset: string): string | undefined {
  const saved = srcset.split(/,\s+/).filter((size) => !/^\s*(?:https?:)?\/\//i.test(size));
  return srcset.startsWith("data:") ? undefined : saved.join(", ") || srcset;
}

/** Gives lazy pictures their real sources. One that has a copy in `noscript` is shown once. */
export function loadLazyImages(root: Element): void {
  const images = findElements(root, /^(?:img|source)$/);
  for (const image of images) {
    for (const [name, standIns] of Object.entries(STAND_INS)) {
      const standIn = standIns.find((each) => attributeOf(image, each));
      if (!standIn) continue;
      setElementAttribute(image, name, attributeOf(image, standIn));
      setElementAttribute(image, standIn, undefined);
    }
    const srcset = attributeOf(image, "srcset");
    if (srcset && savedSizes(srcset) !== srcset) setElementAttribute(image, "srcset", savedSizes(srcset));
  }
  for (const [at, copy] of images.entries()) {
    const noscript = parentElementOf(copy);
    if (noscript?.tagName !== "noscript") continue;
    const beside = [images[at - 1], images[at + 1]].filter(
      (image) => image && image.parentNode?.nodeName !== "noscript",
    );
    const twin = beside.find((image) => image && attributeOf(image, "src") === attributeOf(copy, "src"));
    const placeholder = beside.find(
      (image) =>
        image?.parentNode === noscript.parentNode &&
        /^(?:data:image\/(?:gif|svg)|$)/.test(attributeOf(image, "src") ?? ""),
    );
    if (twin) removeFromTree([copy]);
    else if (placeholder) removeFromTree([placeholder]);
  }
}
