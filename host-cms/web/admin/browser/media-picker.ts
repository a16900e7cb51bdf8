import { createDomElement, iconElement } from "./dom.ts";
import { fetchJson } from "./requests.ts";

export interface LibraryFile {
  name: string;
  url: string;
  /** Null for a file that is no picture. */
  thumbnail: string | null;
}

export function searchLibrary(query: Record<string, string>) {
  return fetchJson<{ files: LibraryFile[]; total: number }>(
    `/admin/media.json?${new URLSearchParams(query)}`,
  );
}

/** Waits a moment, so that a search is not sent for every key. Returns false if more was typed meanwhile. */
export async function hasTypingPaused(input: HTMLInputElement): Promise<boolean> {
  const typed = input.value;
  if (typed !== "") await new Promise((resolve) => setTimeout(resolve, 100));
  return typed === input.value;
}

function choiceFor(file: LibraryFile, onPick: (file: LibraryFile) => void): HTMLElement {
  const radio = createDomElement("input", { type: "radio", name: "library", onchange: () => onPick(file) });
  const picture = file.thumbnail
    ? createDomElement("img", { loading: "lazy", src: file.thumbnail, alt: "" })
    : iconElement("file");
  return createDomElement(
    "label",
    { title: file.name },
    radio,
    picture,
    createDomElement("span", {}, file.name),
  );
}

/** A search field over the newest uploads. They are radio buttons, so they are one tab stop and take the arrow keys. */
export function mediaPicker(onlyPictures: boolean, onPick: (file: LibraryFile) => void): HTMLElement {
  const search = createDomElement("input", {
    type: "search",
    id: "dialog-search",
    placeholder: "Search by name",
  });
  const label = createDomElement("label", { htmlFor: search.id }, "Or choose from the media library");
  const choices = createDomElement("div", {
    className: "media-choices",
    role: "radiogroup",
    ariaLabel: "Files",
  });
  const note = createDomElement("p", { className: "hint", role: "status" });
  const show = async (): Promise<void> => {
    if (!(await hasTypingPaused(search))) return;
    const q = search.value;
    const { files, total } = await searchLibrary({ q, kind: onlyPictures ? "image" : "" });
    if (q !== search.value) return;
    // Fewer results must not move the dialog.
    choices.style.minHeight = `${choices.offsetHeight}px`;
    choices.replaceChildren(...files.map((file) => choiceFor(file, onPick)));
    if (total === 0)
      note.textContent = q ? "No file has that in its name." : "Nothing has been uploaded yet.";
    else
      note.textContent =
        total > files.length ? `The newest ${files.length} of ${total}. Search for others.` : "";
  };
  const update = () => show().catch((error) => note.replaceChildren(error.message));
  search.addEventListener("input", update);
  search.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  update();
  return createDomElement("div", { className: "field" }, label, search, choices, note);
}
