import type { FastifyReply } from "fastify";
import { OffprintError } from "../../../../plugin/index.ts";
import { PASSWORD_LENGTH, type User } from "../../../content/index.ts";
import type { Role } from "../../../database/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import { throwNotFound } from "../../errors.ts";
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
  const field = { name: "password", label, hint: `At least ${PASSWORD_LENGTH} characters. ${hint}`, more };
  return input(field, "password");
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
  return user ?? throwNotFound("there is no user of that name.");
}

async function userPage(visit: Visit, ...messages: Message[]): Promise<FastifyReply> {
  const { name, role } = await userOf(visit);
  const start = (action: string): Html =>
    html`<form class="settings" method="post" action="${HERE}/${action}">${visit.csrf}${hiddenFields({ name })}`;
  const hint = "Leave it empty to keep the old one. A new one logs this user out everywhere.";
  const password =
    name === visit.user?.name
      ? html`<p class="field"><a href="/admin/account">Change your password</a></p>`
      : passwordField("New password", hint, false);
  const admins = (await visit.site.users.list()).filter((user) => user.role === "admin");
  const removal =
    role === "admin" && admins.length === 1
      ? html`<p>This is the only admin. Make another user an admin first.</p>`
      : html`${start("remove")}<p>They are logged out at once. Their pages and revisions stay, under their name.</p><button class="danger">Remove ${name}</button></form>`;
  const content = html`${backLink(HERE, "Users")}${heading(name)}
${start("edit")}${roleField(role)}${password}<button class="primary">Save</button></form>
<h2>Remove this user</h2>
${removal}`;
  return visit.sendForm({ title: name, section: "/admin/settings/static", narrow: true, content, messages });
}

function accountPage(visit: Visit, ...messages: Message[]): FastifyReply {
  const content = html`${heading("Your account", undefined, `You are logged in as ${visit.user?.name}, with the ${visit.user?.role} role.`)}
<form class="settings" method="post" action="/admin/account">${visit.csrf}
<input hidden autocomplete="username" value="${visit.user?.name}">
${input({ name: "current", label: "Current password", more: html`required autocomplete="current-password"` }, "password")}
${passwordField("New password", "Changing it logs you out everywhere else.")}<button class="primary">Change the password</button></form>`;
  return visit.sendForm({ title: "Your account", narrow: true, content, messages });
}

async function addUser(visit: Visit): Promise<string> {
  const { name } = await visit.site.users.add(visit.field("name"), roleFrom(visit), visit.field("password"));
  return `Added ${name}.`;
}

async function updateUser(visit: Visit): Promise<string> {
  const { name } = await userOf(visit);
  if (visit.field("password")) await visit.site.users.setPassword(name, visit.field("password"));
  await visit.site.users.setRole(name, roleFrom(visit));
  return `Saved ${name}.`;
}

async function removeUser(visit: Visit): Promise<string> {
  const { name } = await userOf(visit);
  await visit.site.users.remove(name);
  return `Removed ${name}.`;
}

async function changePassword(visit: Visit): Promise<string> {
  const { users } = visit.site;
  const user = await users.attempt(visit.user?.name ?? "", visit.field("current"), visit.request.ip);
  if (!user) throw new OffprintError("bad-input", "that is not your current password.");
  await users.setPassword(user.name, visit.field("password"));
  await startSession(visit, user);
  return "Your password is changed.";
}

/** Runs `action` and redirects with its message. If it refuses the input, shows the form again with the reason. */
function formHandler(
  action: (visit: Visit) => Promise<string>,
  showForm: (visit: Visit, refusal: Message) => unknown,
  nextPath = HERE,
) {
  return (visit: Visit): Promise<unknown> =>
    action(visit).then(
      (done) => visit.redirect(nextPath, good(done)),
      (error) => showForm(visit, refusalFrom(error)),
    );
}

export function userRoutes({ editor, admin }: Router): void {
  admin.get("/users", listPage);
  admin.post("/users", formHandler(addUser, listPage));
  admin.get("/users/edit", userPage);
  admin.post("/users/edit", formHandler(updateUser, userPage));
  admin.post("/users/remove", formHandler(removeUser, userPage));
  editor.get("/account", accountPage);
  editor.post("/account", formHandler(changePassword, accountPage, "/admin/account"));
}
