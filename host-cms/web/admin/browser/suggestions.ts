import { createDomElement, findElement } from "./dom.ts";
import { fetchJson } from "./requests.ts";
import { joinTerms, splitTerms } from "./term-list.ts";

/** Returns undefined on any failure, since suggestions are optional. */
function fetchSuggestion<Answer>(what: string, query: Record<string, string>): Promise<Answer | undefined> {
  return fetchJson<Answer>(`/admin/suggest/${what}?${new URLSearchParams(query)}`).catch(() => undefined);
}

/** A new node's alias follows its title until the person types one. */
export function suggestAlias(form: HTMLFormElement): void {
  const field = (name: string): HTMLInputElement => findElement(`[name="${name}"]`, form);
  const [title, alias, follows] = [field("title"), field("alias"), field("aliasFromTitle")];
  if (field("revision").value === "" && alias.value === "") follows.value = "yes";
  alias.addEventListener("input", () => {
    follows.value = "";
  });
  // Ignore answers that arrive after a save: they would treat the page's own alias as taken.
  let latest = 0;
  form.addEventListener("submit", () => latest++);
  title.addEventListener("input", async () => {
    const [typed, turn] = [title.value, ++latest];
    const answer = follows.value && (await fetchSuggestion<{ alias: string }>("alias", { title: typed }));
    if (answer && follows.value && turn === latest) alias.value = answer.alias;
  });
}

/** Completes the last name in a list of terms. */
export function autocompleteTerms(form: HTMLFormElement): void {
  form.addEventListener("input", async ({ target }) => {
    if (!(target instanceof HTMLInputElement) || !target.dataset.vocabulary) return;
    const typed = target.value;
    const names = splitTerms(typed);
    const start = names.pop() ?? "";
    const found = await fetchSuggestion<string[]>("terms", { vocabulary: target.dataset.vocabulary, start });
    if (!found || target.value !== typed) return;
    // A datalist shows only options that contain all the typed text, so each must repeat the earlier terms.
    const before = typed.slice(0, typed.trimEnd().length - start.length).replace(/,$/, ", ");
    const fresh = found.filter((name) => !names.includes(name) && name !== start);
    target.list?.replaceChildren(
      ...fresh.map((name) => createDomElement("option", { value: before + joinTerms([name]) })),
    );
  });
}
