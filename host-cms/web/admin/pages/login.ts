import { SESSION_SECONDS, type User } from "../../../content/index.ts";
import { html } from "../../../theme/index.ts";
import { type AdminRequest, safeReturnPath } from "../admin-request.ts";
import { type AdminMessage, refusalMessage, successMessages } from "../messages.ts";
import type { AdminRouter } from "../router.ts";
import { setDraftsCookie } from "../upload-cookie.ts";
import { hiddenFields, icon } from "../views/components.ts";
import { inputField } from "../views/fields.ts";

function loginPage(req: AdminRequest, status = 200, ...messages: AdminMessage[]) {
  const next = safeReturnPath(req.form.get("next") ?? req.query.get("next"));
  const isRetry = req.field("name") !== "";
  // This tells the page's script whose unsaved text to remove from the browser.
  const loggedOut = req.cookie("logged-out");
  if (loggedOut) req.setCookie("logged-out");
  const content = html`<form class="login card" method="post" action="/admin/login"${loggedOut && html` data-logged-out="${loggedOut}"`}>
<h1>${icon("logo")}${req.site.settings.current.siteName}</h1>
${req.csrfField}${hiddenFields({ next })}
${inputField({ name: "name", label: "Name", value: req.field("name"), more: html`required${!isRetry && " autofocus"} autocomplete="username" autocapitalize="none"` })}
${inputField({ name: "password", label: "Password", more: html`required${isRetry && " autofocus"} autocomplete="current-password"` }, "password")}
<button class="primary">Log in</button>
<p class="hint">The first password was printed when the server first started. <code>offprint user reset admin</code> makes a new one.</p>
</form>`;
  return req.sendPage({ title: "Log in", content, messages, narrow: true }, status);
}

export async function startSession(req: AdminRequest, user: User): Promise<void> {
  await endSession(req);
  req.setCookie("session", await req.site.users.startSession(user), SESSION_SECONDS);
}

async function endSession(req: AdminRequest): Promise<void> {
  const secret = req.cookie("session");
  if (secret) await req.site.users.endSession(secret);
}

export function loginRoutes({ anyone }: AdminRouter): void {
  anyone.get("/login", (req) =>
    req.user ? req.redirect(safeReturnPath(req.query.get("next"))) : loginPage(req),
  );

  anyone.post("/login", async (req) => {
    let user: User | undefined;
    try {
      user = await req.site.users.verifyWithRateLimit(req.field("name"), req.field("password"), req.http.ip);
    } catch (error) {
      return loginPage(req, 429, refusalMessage(error));
    }
    if (!user) return loginPage(req, 403, { tone: "bad", text: "That name and password do not match." });
    await startSession(req, user);
    return req.redirect(safeReturnPath(req.field("next")));
  });

  anyone.post("/logout", async (req) => {
    await endSession(req);
    req.setCookie("session");
    setDraftsCookie(req.reply, req.site, undefined);
    if (req.user) req.setCookie("logged-out", req.user.name, 60);
    return req.redirect("/admin/login", successMessages("You are logged out."));
  });
}
