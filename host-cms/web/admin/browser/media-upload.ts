// The Media page's upload: by its button, or by dropping files anywhere on the page.
import { createDomElement, findElement, iconElement } from "./dom.ts";
import type { StatusTone } from "./icons.ts";
import { fetchAdmin, fetchJson } from "./requests.ts";

const status = findElement("#upload-status");
/** Files that are dropped during an upload wait for it. */
let lastUpload = Promise.resolve();

function notice(tone: StatusTone, text: string): HTMLElement {
  const className = `notice ${tone}`;
  return createDomElement("div", { className }, iconElement(tone), createDomElement("div", {}, text));
}

/** Shows the start of the unfiltered list, which is where new files are. */
async function showNewest(): Promise<void> {
  const response = await fetchAdmin(location.pathname);
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  findElement("#media-list").replaceWith(findElement("#media-list", fresh));
  history.replaceState(null, "", location.pathname);
}

function warnOfUpload(event: BeforeUnloadEvent): void {
  event.preventDefault();
}

async function uploadAll(files: File[]): Promise<void> {
  const [failures, addresses]: [HTMLElement[], string[]] = [[], []];
  addEventListener("beforeunload", warnOfUpload);
  for (const [index, file] of files.entries()) {
    status.replaceChildren(
      notice("note", `Uploading ${file.name} (${index + 1} of ${files.length})…`),
      ...failures,
    );
    const body = new FormData();
    body.append("file", file);
    try {
      addresses.push((await fetchJson<{ url: string }>("/admin/uploads", body)).url);
    } catch (error) {
      failures.push(notice("bad", `${file.name} was not uploaded. ${(error as Error).message}`));
    }
  }
  removeEventListener("beforeunload", warnOfUpload);
  const what = addresses.length === 1 ? decodeURIComponent(addresses.join()) : `${addresses.length} files`;
  const done = notice("good", `Uploaded ${what}. Visitors get a new file once a published page uses it.`);
  if (addresses.length > 0) await showNewest().catch(() => undefined); // The next reload shows them.
  status.replaceChildren(...(addresses.length > 0 ? [done] : []), ...failures);
}

function upload(chosen: FileList | null | undefined): void {
  const files = [...(chosen ?? [])];
  if (files.length > 0) lastUpload = lastUpload.then(() => uploadAll(files));
}

const chooser = createDomElement("input", { type: "file", multiple: true });
chooser.addEventListener("change", () => {
  upload(chooser.files);
  chooser.value = "";
});

const button = findElement("#upload");
button.hidden = false;
button.addEventListener("click", () => chooser.click());

// A browser offers a thumbnail that is dragged as a file too.
document.addEventListener("dragstart", (event) => event.preventDefault());
for (const type of ["dragover", "drop"] as const) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    if (type === "drop") upload(event.dataTransfer.files);
  });
}
