import { findElement } from "./dom.ts";

/** Fetches with the CSRF token. Throws a readable error if the server is unreachable or the session has ended. */
export async function fetchAdmin(url: string, body?: BodyInit): Promise<Response> {
  const token = findElement<HTMLInputElement>('[name="_csrf"]').value;
  const headers = { "x-csrf-token": token, "x-requested-with": "fetch" };
  const response = await fetch(url, { method: body ? "POST" : "GET", body, headers }).catch(() => {
    throw new Error("The server does not answer. Keep this page open, and try again when it is back.");
  });
  if (response.status === 401)
    throw new Error("Your session has ended. Log in in another tab, then try again here.");
  return response;
}

export async function responseError(response: Response): Promise<Error> {
  const { message } = await response.json().catch(() => ({}));
  return new Error(message ?? `The server answered ${response.status}. Try again.`);
}

export async function fetchJson<Answer>(url: string, body?: BodyInit): Promise<Answer> {
  const response = await fetchAdmin(url, body);
  if (!response.ok) throw await responseError(response);
  return response.json();
}

/** Runs `check` repeatedly while the page is visible. Failures are ignored, since the next run tries again. */
export async function pollWhileVisible(milliseconds: number, check: () => Promise<void>): Promise<never> {
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, milliseconds));
    if (!document.hidden) await check().catch(() => undefined);
  }
}
