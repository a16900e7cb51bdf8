import { Combobox } from "./combobox.ts";
import { askInDialog, dialogNotice } from "./dialog.ts";
import { createDomElement, findElement } from "./dom.ts";
import { addMissingUrlScheme, isAddress } from "./link-url.ts";
import { hasTypingPaused, searchLibrary } from "./media-picker.ts";
import { fetchJson } from "./requests.ts";

/** A page or an upload that a link can lead to. */
export interface LinkTarget {
  title: string;
  url: string;
  /** The same address, as a person would type it. */
  path: string;
  state: "Published" | "Draft" | "Scheduled" | "File";
}

export interface LinkSuggestions {
  pages: LinkTarget[];
  /** The page at the address that was typed. */
  exact?: LinkTarget;
}

const MAX_FILES = 3;

async function findTargets(typed: string): Promise<LinkSuggestions> {
  const q = typed.startsWith(`${location.origin}/`) ? typed.slice(location.origin.length) : typed;
  const [{ pages, exact }, library] = await Promise.all([
    fetchJson<LinkSuggestions>(`/admin/suggest/pages?${new URLSearchParams({ q })}`),
    typed ? searchLibrary({ q: typed }) : undefined,
  ]);
  const files = (library?.files ?? []).slice(0, MAX_FILES);
  const targets = files.map(
    ({ name, url }): LinkTarget => ({ title: name, url, path: decodeURI(url), state: "File" }),
  );
  return { pages: [...pages, ...targets], exact };
}

function drawTarget({ title, path, state }: LinkTarget): Node[] {
  const badge = state === "Published" ? [] : [" ", createDomElement("span", { className: "badge" }, state)];
  return [createDomElement("div", {}, title, ...badge), createDomElement("div", { className: "hint" }, path)];
}

function describeTarget({ title, state }: LinkTarget): HTMLElement {
  if (state === "Published" || state === "File") return createDomElement("p", {}, `Leads to “${title}”.`);
  const what = state === "Draft" ? "a draft" : "scheduled";
  return dialogNotice(
    "warn",
    `“${title}” is ${what}. Visitors cannot follow the link until it is published.`,
  );
}

/** Searches as the user types in the field, and says which page the link leads to. */
class LinkPicker {
  readonly #input: HTMLInputElement;
  readonly #combobox: Combobox<LinkTarget>;
  readonly #note = createDomElement("div", { className: "link-target", role: "status" });
  /** What the field's address leads to, if that is on this site. */
  target: LinkTarget | undefined;
  /** The search for what the field holds now. */
  searching: Promise<LinkTarget[]>;

  constructor(input: HTMLInputElement) {
    this.#input = Object.assign(input, { spellcheck: false, autocapitalize: "none" });
    this.#combobox = new Combobox(input, "Pages and files", (target) => {
      input.value = target.url;
      this.#setTarget(target);
    });
    input.parentElement?.append(this.#note);
    input.addEventListener("input", () => {
      // Enter must not pick from the results for earlier letters.
      this.#combobox.deactivate();
      this.#setTarget(undefined);
      this.searching = this.#search();
    });
    input.select();
    this.searching = this.#search();
  }

  #setTarget(target: LinkTarget | undefined): void {
    this.target = target;
    this.#note.replaceChildren(target ? describeTarget(target) : "");
  }

  async #search(): Promise<LinkTarget[]> {
    if (!(await hasTypingPaused(this.#input))) return [];
    const typed = this.#input.value;
    // An address can still be typed while the server does not answer.
    const { pages, exact } = await findTargets(typed.trim()).catch((): LinkSuggestions => ({ pages: [] }));
    if (typed !== this.#input.value) return [];
    const others = pages.filter(({ url }) => url !== exact?.url);
    const isSearch = typed.trim() !== "" && !isAddress(typed.trim());
    this.#combobox.show(others, drawTarget, isSearch);
    this.#setTarget(exact);
    if (isSearch && others.length === 0)
      this.#note.append(createDomElement("p", {}, "No page has those words."));
    return others;
  }
}

/** Asks where a link leads. `text` is for a link that has no words yet. An empty `href` means no link. */
export async function askForLink(current = ""): Promise<{ href: string; text: string } | undefined> {
  let picker: LinkPicker | undefined;
  const hint = `Search your pages, or type an address such as example.org.${current && " Empty removes the link."}`;
  const answers = await askInDialog(
    "Link",
    "Apply",
    { href: { label: "Page or address", hint, value: current } },
    {
      prepare(form) {
        form.parentElement?.classList.add("at-top");
        picker = new LinkPicker(findElement("input", form));
      },
      async submit({ href }) {
        if (href === current || href.trim() === "" || isAddress(href.trim())) return;
        const found = await picker?.searching;
        throw new Error(
          found?.length
            ? "Choose a page from the list."
            : "Try other words, or start an address with / or https://.",
        );
      },
    },
  );
  if (!answers) return undefined;
  const typed = answers.href.trim();
  return {
    href: answers.href === current ? current : addMissingUrlScheme(typed),
    text: picker?.target?.title || typed,
  };
}
