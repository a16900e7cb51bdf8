import type { FastifyReply } from "fastify";
import { OffprintError } from "../../../../plugin/index.ts";
import { PASSWORD_LENGTH, type User } from "../../../content/index.ts";
import type { Role } from "../../../database/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import { good, type Message, refusalFrom } from "../messages.ts";
import type { Router } from "../router.ts";
import { type Choice, input, ticks } from "../views/fields.ts";
import { backLink, heading, hiddenFields } from "../views/parts.ts";
import type { Visit } from "../visit.ts";
import { startSession } from "./login.ts";
import { settingsFrame } from "./settings.ts";

const HERE = "/admin/users";

const ROLE_NAMES: Choice[] = [
  ["editor", "Editor", "Writes, publishes and deletes pages, and resolves conflicts."],
  ["admin", "Admin", "Also writes full HTML, and manages settings, users, imports and the archive."],
];

function roleField(role: string): Html {
  return ticks("radio", { name: "role", label: "Role" }, ROLE_NAMES, [role]);
}

function roleFrom(visit: Visit): Role {
  return visit.field("role") === "admin" ? "admin" : "editor";
}

function passwordField(label: string, hint = "", required = true): Html {
  const more = html`autocomplete="new-password" minlength="${PASSWORD_LENGTH}"${required && " required"}`;
  return input(
    { name: "password", label, hint: `At least ${PASSWORD_LENGTH} characters. ${hint}`, more },
    "password",
  );
}

async function listPage(visit: Visit, ...messages: Message[]): Promise<FastifyReply> {
  const rows = (await visit.site.users.list()).map(
    ({ name, role }) =>
      html`<tr><td class="what"><a class="title" href="${HERE}/edit?name=${encodeURIComponent(name)}">${name}</a>${name === visit.user?.name && html` <span class="badge">You</span>`}</td><td class="sentence">${role}</td></tr>`,
  );
  const content = html`<table class="rows"><thead><tr><th>Name</th><th>Role</th></tr></thead><tbody>${rows}</tbody></table>
<h2>Add a user</h2>
<form class="settings" method="post" action="${HERE}">${visit.csrf}
${input({ name: "name", label: "Name", value: visit.field("name"), more: html`required autocomplete="off"` })}
${passwordField("Password")}${roleField(roleFrom(visit))}<button class="primary">Add the user</button></form>`;
  return settingsFrame(visit, "Users", HERE, content, messages);
}

async function userOf({ site, form, query }: Visit): Promise<User> {
  const user = (await site.users.list()).find(({ name }) => name === (form.get("name") ?? query.get("name")));
  if (user) return user;
  throw new OffprintError("not-found", "there is no user of that name.");
}

async function userPage(visit: Visit, ...messages: Message[]): Promise<FastifyReply> {
  const { name, role } = await userOf(visit);
  const start = (action: string): Html =>
    html`<form class="settings" method="post" action="${HERE}/${action}">${visit.csrf}${hiddenFields({ name })}`;
  const password =
    name === visit.user?.name
      ? html`<p class="field"><a href="/admin/account">Change your password</a></p>`
      : passwordField(
          "New password",
          "Leave it empty to keep the old one. A new one logs this user out everywhere.",
          false,
        );
  const admins = (await visit.site.users.list()).filter((user) => user.role === "admin");
  const removal =
    role === "admin" && admins.length === 1
      ? html`<p>This is the only admin. Make another user an admin first.</p>`
      : html`${start("remove")}<p>They are logged out at once. Their pages and revisions stay, under their name.</p><button class="danger">Remove ${name}</button></form>`;
  const content = html`${backLink(HERE, "Users")}${heading(name)}
${start("edit")}${roleField(role)}${password}<button class="primary">Save</button></form>
<h2>Remove this user</h2>
${removal}`;
  return visit.page(
    { title: name, section: "/admin/settings/static", narrow: true, content, messages },
    messages.length > 0 ? 400 : 200,
  );
}

function accountPage(visit: Visit, ...messages: Message[]): FastifyReply {
  const content = html`${heading("Your account", undefined, `You are logged in as ${visit.user?.name}, with the ${visit.user?.role} role.`)}
<form class="settings" method="post" action="/admin/account">${visit.csrf}
<input hidden autocomplete="username" value="${visit.user?.name}">
${input({ name: "current", label: "Current password", more: html`required autocomplete="current-password"` }, "password")}
${passwordField("New password", "Changing it logs you out everywhere else.")}<button class="primary">Change the password</button></form>`;
  return visit.page(
    { title: "Your account", narrow: true, content, messages },
    messages.length > 0 ? 400 : 200,
  );
}

/** Does `work` and goes on to `onward`, or shows the form again with the reason why not. */
function submitting(
  onward: string,
  form: (visit: Visit, refusal: Message) => unknown,
  work: (visit: Visit) => Promise<string>,
) {
  return (visit: Visit): Promise<unknown> =>
    work(visit).then(
      (done) => visit.redirect(onward, good(done)),
      (error) => form(visit, refusalFrom(error)),
    );
}

export function userRoutes({ editor, admin }: Router): void {
  admin.get("/users", (visit) => listPage(visit));
  admin.post(
    "/users",
    submitting(HERE, listPage, async (visit) => {
      const { name } = await visit.site.users.add(
        visit.field("name"),
        roleFrom(visit),
        visit.field("password"),
      );
      return `Added ${name}.`;
    }),
  );

  admin.get("/users/edit", (visit) => userPage(visit));
  admin.post(
    "/users/edit",
    submitting(HERE, userPage, async (visit) => {
      const [{ name }, { users }] = [await userOf(visit), visit.site];
      if (visit.field("password")) await users.setPassword(name, visit.field("password"));
      await users.setRole(name, roleFrom(visit));
      return `Saved ${name}.`;
    }),
  );
  admin.post(
    "/users/remove",
    submitting(HERE, userPage, async (visit) => {
      const { name } = await userOf(visit);
      await visit.site.users.remove(name);
      return `Removed ${name}.`;
    }),
  );

  editor.get("/account", (visit) => accountPage(visit));
  editor.post(
    "/account",
    submitting("/admin/account", accountPage, async (visit) => {
      const { users } = visit.site;
      const user = await users.attempt(visit.user?.name ?? "", visit.field("current"), visit.request.ip);
      if (!user) throw new OffprintError("bad-input", "that is not your current password.");
      await users.setPassword(user.name, visit.field("password"));
      await startSession(visit, user);
      return "Your password is changed.";
    }),
  );
}
