import { find } from "./dom.ts";

/** Fetches with the CSRF token. Throws a readable error if the server is unreachable or the session has ended. */
export async function request(url: string, body?: BodyInit): Promise<Response> {
  const token = find<HTMLInputElement>('[name="_csrf"]').value;
  const headers = { "x-csrf-token": token, "x-requested-with": "fetch" };
  const response = await fetch(url, { method: body ? "POST" : "GET", body, headers }).catch(() => {
    throw new Error("The server does not answer. Keep this page open, and try again when it is back.");
  });
  if (response.status === 401)
    throw new Error("Your session has ended. Log in in another tab, then try again here.");
  return response;
}

export async function failureOf(response: Response): Promise<Error> {
  const { message } = await response.json().catch(() => ({}));
  return new Error(message ?? `The server answered ${response.status}. Try again.`);
}

export async function requestJson<Answer>(url: string, body?: BodyInit): Promise<Answer> {
  const response = await request(url, body);
  if (!response.ok) throw await failureOf(response);
  return response.json();
}

/** Runs `check` repeatedly while the page is visible. Failures are ignored, since the next run tries again. */
export async function poll(milliseconds: number, look: () => Promise<void>): Promise<never> {
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, milliseconds));
    if (!document.hidden) await look().catch(() => undefined);
  }
}
