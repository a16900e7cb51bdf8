import type { FastifyReply, FastifyRequest } from "fastify";
import type { Node } from "../../../plugin/index.ts";
import { type NodeSaveOptions, SESSION_SECONDS, type User } from "../../content/index.ts";
import type { ServerContext, Site } from "../../features/index.ts";
import { type Html, html } from "../../theme/index.ts";
import { throwNotFound } from "../errors.ts";
import { cookieName, cookieOptions } from "./guards.ts";
import { type AdminMessage, decodeMessageCookie, encodeMessageCookie } from "./messages.ts";
import { setDraftsCookie, setUploadCookie } from "./upload-cookie.ts";
import { type AdminPage, adminLayout } from "./views/layout.ts";

/** Parses a query string or form body. NULs are replaced, since PostgreSQL refuses them even in a SELECT. */
export function parseUrlEncoded(text: string): URLSearchParams {
  return new URLSearchParams(text.replace(/%00|\0/g, "%EF%BF%BD"));
}

/** One request to an admin page, and the ways to answer it. */
export class AdminRequest {
  readonly web: ServerContext;
  readonly site: Site;
  readonly http: FastifyRequest;
  readonly reply: FastifyReply;
  readonly query: URLSearchParams;
  user: User | undefined;
  #token: string | undefined;

  constructor(web: ServerContext, request: FastifyRequest, reply: FastifyReply) {
    [this.web, this.site, this.http, this.reply] = [web, web.site, request, reply];
    this.query = parseUrlEncoded(request.url.replace(/^[^?]*/, ""));
  }

  get form(): URLSearchParams {
    return this.http.body instanceof URLSearchParams ? this.http.body : new URLSearchParams();
  }

  get isAdmin(): boolean {
    return this.user?.role === "admin";
  }

  /** Whether the request comes from the page's script, which expects JSON. */
  get isFetch(): boolean {
    return this.http.headers["x-requested-with"] === "fetch";
  }

  get saveOptions(): NodeSaveOptions {
    return { editor: this.user?.name, allowFullHtml: this.isAdmin };
  }

  /** The hidden CSRF field that every POST form needs. */
  get csrfField(): Html {
    this.#token ??= this.reply.generateCsrf(cookieOptions(this.http, this.site, 20 * SESSION_SECONDS));
    return html`<input type="hidden" name="_csrf" value="${this.#token}">`;
  }

  get timeZone(): string {
    return this.site.settings.current.timeZone;
  }

  field(name: string): string {
    return this.form.get(name) ?? "";
  }

  /** A numeric path parameter. If it is not a number, returns 0, which is never an id. */
  pathNumber(name = "id"): number {
    return parseWholeNumber((this.http.params as Record<string, string>)[name]);
  }

  /** The node that the path names, in the trash or not. */
  async loadNode(): Promise<Node> {
    const node = await this.site.nodes.get(this.pathNumber());
    return node ?? throwNotFound("there is no page with that number.");
  }

  cookie(purpose: string): string | undefined {
    return this.http.cookies[cookieName(this.http, purpose)];
  }

  /** With no value, removes the cookie. */
  setCookie(purpose: string, value = "", seconds = 0): void {
    this.reply.setCookie(cookieName(this.http, purpose), value, cookieOptions(this.http, this.site, seconds));
  }

  /** Returns the messages that the last redirect left in a cookie, and clears them. */
  takeMessages(): AdminMessage[] {
    const packed = this.cookie("messages");
    if (packed) this.setCookie("messages");
    return decodeMessageCookie(packed);
  }

  sendPage(page: AdminPage, status = 200): FastifyReply {
    const session = this.user && this.cookie("session");
    if (session) for (const set of [setUploadCookie, setDraftsCookie]) set(this.reply, this.site, session);
    return this.reply.code(status).type("text/html; charset=utf-8").send(adminLayout(this, page).markup);
  }

  /** Sends a page that has a form. Its messages say why the form was refused, so with any the status is 400. */
  sendForm(page: AdminPage): FastifyReply {
    return this.sendPage(page, page.messages?.length ? 400 : 200);
  }

  redirect(path: string, messages: AdminMessage[] = []): FastifyReply {
    if (messages.length > 0) this.setCookie("messages", encodeMessageCookie(messages), 60);
    return this.reply.redirect(path, 303);
  }
}

/** Returns 0 unless the text is a whole number that fits a database integer. */
export function parseWholeNumber(text: string | null | undefined): number {
  return /^\d{1,10}$/.test(text ?? "") && Number(text) < 2 ** 31 ? Number(text) : 0;
}

/** Checks a "return to" path from a form or link. Anything outside /admin becomes the content list. */
export function safeReturnPath(given: string | null): string {
  return given && /^\/admin(?:[/?][!-~]*)?$/.test(given) ? given : "/admin";
}
