import type { FastifyReply } from "fastify";
import { SESSION_SECONDS, type User } from "../../../content/index.ts";
import { html } from "../../../theme/index.ts";
import { good, type Message, refusalFrom } from "../messages.ts";
import type { Router } from "../router.ts";
import { input } from "../views/fields.ts";
import { hiddenFields, icon } from "../views/parts.ts";
import { returnPath, type Visit } from "../visit.ts";

function loginPage(visit: Visit, status = 200, ...messages: Message[]): FastifyReply {
  const next = returnPath(visit.form.get("next") ?? visit.query.get("next"));
  const isRetry = visit.field("name") !== "";
  const content = html`<form class="login card" method="post" action="/admin/login">
<h1>${icon("logo")}${visit.site.settings.current.siteName}</h1>
${visit.csrf}${hiddenFields({ next })}
${input({ name: "name", label: "Name", value: visit.field("name"), more: html`required${!isRetry && " autofocus"} autocomplete="username" autocapitalize="none"` })}
${input({ name: "password", label: "Password", more: html`required${isRetry && " autofocus"} autocomplete="current-password"` }, "password")}
<button class="primary">Log in</button>
<p class="hint">The first password was printed when the server first started. <code>offprint user reset admin</code> makes a new one.</p>
</form>`;
  return visit.page({ title: "Log in", content, messages, narrow: true }, status);
}

export async function startSession(visit: Visit, user: User): Promise<void> {
  await endSession(visit);
  visit.setCookie("session", await visit.site.users.startSession(user), SESSION_SECONDS);
}

async function endSession(visit: Visit): Promise<void> {
  const secret = visit.cookie("session");
  if (secret) await visit.site.users.endSession(secret);
}

export function loginRoutes({ anyone }: Router): void {
  anyone.get("/login", (visit) =>
    visit.user ? visit.redirect(returnPath(visit.query.get("next"))) : loginPage(visit),
  );

  anyone.post("/login", async (visit) => {
    let user: User | undefined;
    try {
      user = await visit.site.users.attempt(visit.field("name"), visit.field("password"), visit.request.ip);
    } catch (error) {
      return loginPage(visit, 429, refusalFrom(error));
    }
    if (!user) return loginPage(visit, 403, { tone: "bad", text: "That name and password do not match." });
    await startSession(visit, user);
    return visit.redirect(returnPath(visit.field("next")));
  });

  anyone.post("/logout", async (visit) => {
    await endSession(visit);
    visit.setCookie("session");
    return visit.redirect("/admin/login", good("You are logged out."));
  });
}
