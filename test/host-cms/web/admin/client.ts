import { JSDOM } from "jsdom";
import { onTestFinished, vi } from "vitest";
import { hashPassword } from "../../../../host-cms/content/passwords.ts";
import { createServer } from "../../../../host-cms/web/server.ts";

export const PASSWORD = "correct horse";
const parser = new new JSDOM().window.DOMParser();

/** What a browser would send for a form. */
function fieldsOf(form) {
  return [...form.querySelectorAll("[name]:not(button, :disabled)")]
    .filter((control) => control.checked || !["checkbox", "radio"].includes(control.type))
    .map(({ name, value }) => [name, value.replaceAll("\n", "\r\n")]);
}

/** A browser without script. Each page is `{status, url, text, all(selector), press(button, changes)}`. */
export class Client {
  cookies = new Map();

  /** `how` is given to Fastify's `inject` with each request. */
  constructor(app, how = {}) {
    Object.assign(this, { app, how });
  }

  async send(method, url, fields = undefined, headers = {}) {
    const response = await this.app.inject({
      ...{ ...this.how, method, url, cookies: Object.fromEntries(this.cookies) },
      payload: fields instanceof FormData ? fields : fields && String(new URLSearchParams(fields)),
      headers: {
        ...(fields &&
          !(fields instanceof FormData) && { "content-type": "application/x-www-form-urlencoded" }),
        ...this.how.headers,
        ...headers,
      },
    });
    for (const { name, value } of response.cookies) this.cookies.set(name, value);
    return response;
  }

  async open(url, fields = undefined) {
    const { statusCode: status, headers, body } = await this.send(fields ? "POST" : "GET", url, fields);
    if (status === 303) return this.open(headers.location);
    const document = parser.parseFromString(body, "text/html");
    if (document.querySelector("progress")) {
      const isFinished = async () => (await this.send("GET", url)).body.includes("data-finished");
      await vi.waitUntil(isFinished, { timeout: 120_000 });
      return this.open(url);
    }
    const press = (label, changes = {}) => {
      const button = [...document.querySelectorAll("button")].find(({ textContent }) =>
        textContent.startsWith(label),
      );
      if (!button) throw new Error(`${url} has no button "${label}": ${document.body.textContent}`);
      return this.open(button.getAttribute("formaction") ?? button.form.getAttribute("action"), [
        ...fieldsOf(button.form).filter(([name]) => !(name in changes)),
        ...(button.name ? [[button.name, button.value]] : []),
        ...Object.entries(changes).flatMap(([name, values]) => [values].flat().map((value) => [name, value])),
      ]);
    };
    const all = (selector) => [...document.querySelectorAll(selector)].map(({ textContent }) => textContent);
    return { status, url, headers, document, text: document.body.textContent, all, press };
  }

  async logIn(name = "admin", password = PASSWORD) {
    return (await this.open("/admin/login")).press("Log in", { name, password });
  }
}

export const csrfTokenOf = async (client, url = "/admin/login") =>
  (await client.open(url)).document.querySelector('[name="_csrf"]').value;

/** The server of a TestSite, which watches no folder unless it is started. */
export async function appOf({ site }, { start = false } = {}) {
  const server = await createServer(site, site);
  onTestFinished(() => server.close());
  if (start) await server.start();
  return server.app;
}

let hash = null;

/** A new user named for the role, with a session. Hashing is slow on purpose, so it is done once. */
export async function loggedIn(site, role = "admin", app = undefined) {
  hash ??= await hashPassword(PASSWORD);
  await site.db.transaction(() =>
    site.db.query("INSERT INTO users (name, role, password) VALUES (?, ?, ?)", [role, role, hash]),
  );
  const client = new Client(app ?? (await appOf(site)));
  client.cookies.set("offprint-session-80", await site.site.users.startSession({ name: role, role }));
  return client;
}
