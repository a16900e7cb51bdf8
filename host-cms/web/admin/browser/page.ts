// Loaded by every admin page: "select all", live updates, and tidying up after a logout. Each page also works without script.
import { updateInnerHtml } from "./dom.ts";
import { fetchJson, pollWhileVisible } from "./requests.ts";
import { removeAllUnsaved } from "./unsaved-store.ts";

const { loggedOut } = document.querySelector<HTMLElement>("[data-logged-out]")?.dataset ?? {};
if (loggedOut) removeAllUnsaved(loggedOut);

for (const toggle of document.querySelectorAll<HTMLInputElement>("[data-select-all]")) {
  toggle.hidden = false;
  toggle.addEventListener("change", () => {
    for (const box of toggle.form?.querySelectorAll<HTMLInputElement>('[name="id"]') ?? [])
      box.checked = toggle.checked;
  });
}

const { live, every = 2000 } = document.querySelector<HTMLElement>("[data-live]")?.dataset ?? {};
if (live) {
  pollWhileVisible(Number(every), async () => {
    if (document.querySelector("[data-finished]")) return;
    for (const [id, markup] of Object.entries(await fetchJson<Record<string, string>>(live))) {
      const region = document.getElementById(id);
      // Replacing what has the focus would send a keyboard user back to the top.
      if (region && !region.contains(document.activeElement)) updateInnerHtml(region, markup);
    }
  });
}
