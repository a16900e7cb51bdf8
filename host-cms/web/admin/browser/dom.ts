import { type IconName, iconMarkup } from "./icons.ts";

/** Finds an element that the page must have, or throws. */
export function findElement<Found extends HTMLElement>(selector: string, root: ParentNode = document): Found {
  const found = root.querySelector<Found>(selector);
  if (!found) throw new Error(`The page has no ${selector}.`);
  return found;
}

export function createDomElement<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function iconElement(name: IconName): DocumentFragment {
  return createDomElement("template", { innerHTML: iconMarkup(name) }).content;
}

export function iconButton(label: string, icon: IconName): HTMLButtonElement {
  return createDomElement("button", { type: "button", title: label, ariaLabel: label }, iconElement(icon));
}

/** CSRF tokens differ in each response, but old ones stay valid, so comparisons ignore them. */
function withoutTokens(markup: string): string {
  return markup.replace(/name="_csrf" value="[^"]*"/g, "");
}

/** Replaces an element's content with the server's, unless that is what it already shows. */
export function updateInnerHtml(element: HTMLElement, markup: string): void {
  const { content, innerHTML } = createDomElement("template", { innerHTML: markup });
  if (withoutTokens(innerHTML) !== withoutTokens(element.innerHTML)) element.replaceChildren(content);
}
