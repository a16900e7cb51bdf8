import { MIN_PASSWORD_LENGTH, type User } from "../../../content/index.ts";
import type { Role } from "../../../database/index.ts";
import { type Html, html } from "../../../theme/index.ts";
import { throwBadInput, throwNotFound } from "../../errors.ts";
import type { AdminRequest } from "../admin-request.ts";
import { type AdminMessage, refusalMessage, successMessages } from "../messages.ts";
import type { AdminRouter } from "../router.ts";
import { backLink, hiddenFields, pageHeading } from "../views/components.ts";
import { choiceGroup, type FieldChoice, inputField } from "../views/fields.ts";
import { startSession } from "./login.ts";
import { sendSettingsTab } from "./settings.ts";

const HERE = "/admin/users";

const ROLE_CHOICES: FieldChoice[] = [
  ["editor", "Editor", "Writes, publishes and deletes pages, and resolves conflicts."],
  ["admin", "Admin", "Also writes full HTML, and manages settings, users, imports and the archive."],
];

function roleField(role: string): Html {
  return choiceGroup("radio", { name: "role", label: "Role" }, ROLE_CHOICES, [role]);
}

function roleFrom(req: AdminRequest): Role {
  return req.field("role") === "admin" ? "admin" : "editor";
}

function passwordField(label: string, hint = "", required = true): Html {
  const more = html`autocomplete="new-password" minlength="${MIN_PASSWORD_LENGTH}"${required && " required"}`;
  const rule = `At least ${MIN_PASSWORD_LENGTH} characters.`;
  return inputField({ name: "password", label, hint: `${rule} ${hint}`, more }, "password");
}

async function listPage(req: AdminRequest, ...messages: AdminMessage[]) {
  const rows = (await req.site.users.list()).map(
    ({ name, role }) =>
      html`<tr><td class="what"><a class="title" href="${HERE}/edit?name=${encodeURIComponent(name)}">${name}</a>${name === req.user?.name && html` <span class="badge">You</span>`}</td><td class="sentence">${role}</td></tr>`,
  );
  const content = html`<table class="rows"><thead><tr><th>Name</th><th>Role</th></tr></thead><tbody>${rows}</tbody></table>
<h2>Add a user</h2>
<form class="settings" method="post" action="${HERE}">${req.csrfField}
${inputField({ name: "name", label: "Name", value: req.field("name"), more: html`required autocomplete="off"` })}
${passwordField("Password")}${roleField(roleFrom(req))}<button class="primary">Add the user</button></form>`;
  return sendSettingsTab(req, "Users", HERE, content, messages);
}

async function userOf({ site, form, query }: AdminRequest): Promise<User> {
  const user = (await site.users.list()).find(({ name }) => name === (form.get("name") ?? query.get("name")));
  return user ?? throwNotFound("there is no user of that name.");
}

async function userPage(req: AdminRequest, ...messages: AdminMessage[]) {
  const { name, role } = await userOf(req);
  const start = (action: string): Html =>
    html`<form class="settings" method="post" action="${HERE}/${action}">${req.csrfField}${hiddenFields({ name })}`;
  const hint = "Leave it empty to keep the old one. A new one logs this user out everywhere.";
  const password =
    name === req.user?.name
      ? html`<p class="field"><a href="/admin/account">Change your password</a></p>`
      : passwordField("New password", hint, false);
  const admins = (await req.site.users.list()).filter((user) => user.role === "admin");
  const removal =
    role === "admin" && admins.length === 1
      ? html`<p>This is the only admin. Make another user an admin first.</p>`
      : html`${start("remove")}<p>They are logged out at once. Their pages and revisions stay, under their name.</p><button class="danger">Remove ${name}</button></form>`;
  const content = html`${backLink(HERE, "Users")}${pageHeading(name)}
${start("edit")}${roleField(role)}${password}<button class="primary">Save</button></form>
<h2>Remove this user</h2>
${removal}`;
  return req.sendForm({ title: name, section: "/admin/settings/static", narrow: true, content, messages });
}

function accountPage(req: AdminRequest, ...messages: AdminMessage[]) {
  const content = html`${pageHeading("Your account", undefined, `You are logged in as ${req.user?.name}, with the ${req.user?.role} role.`)}
<form class="settings" method="post" action="/admin/account">${req.csrfField}
<input hidden autocomplete="username" value="${req.user?.name}">
${inputField({ name: "current", label: "Current password", more: html`required autocomplete="current-password"` }, "password")}
${passwordField("New password", "Changing it logs you out everywhere else.")}<button class="primary">Change the password</button></form>`;
  return req.sendForm({ title: "Your account", narrow: true, content, messages });
}

async function addUser(req: AdminRequest): Promise<string> {
  const { name } = await req.site.users.add(req.field("name"), roleFrom(req), req.field("password"));
  return `Added ${name}.`;
}

async function updateUser(req: AdminRequest): Promise<string> {
  const { name } = await userOf(req);
  if (req.field("password")) await req.site.users.setPassword(name, req.field("password"));
  await req.site.users.setRole(name, roleFrom(req));
  return `Saved ${name}.`;
}

async function removeUser(req: AdminRequest): Promise<string> {
  const { name } = await userOf(req);
  await req.site.users.remove(name);
  return `Removed ${name}.`;
}

async function changePassword(req: AdminRequest): Promise<string> {
  const { users } = req.site;
  const user = await users.verifyWithRateLimit(req.user?.name ?? "", req.field("current"), req.http.ip);
  if (!user) throwBadInput("that is not your current password.");
  await users.setPassword(user.name, req.field("password"));
  await startSession(req, user);
  return "Your password is changed.";
}

/** Runs `action` and redirects with its message. If it refuses the input, shows the form again with the reason. */
function formHandler(
  action: (req: AdminRequest) => Promise<string>,
  showForm: (req: AdminRequest, refusal: AdminMessage) => unknown,
  nextPath = HERE,
) {
  return (req: AdminRequest): Promise<unknown> =>
    action(req).then(
      (done) => req.redirect(nextPath, successMessages(done)),
      (error) => showForm(req, refusalMessage(error)),
    );
}

export function userRoutes({ editor, admin }: AdminRouter): void {
  admin.get("/users", listPage);
  admin.post("/users", formHandler(addUser, listPage));
  admin.get("/users/edit", userPage);
  admin.post("/users/edit", formHandler(updateUser, userPage));
  admin.post("/users/remove", formHandler(removeUser, userPage));
  editor.get("/account", accountPage);
  editor.post("/account", formHandler(changePassword, accountPage, "/admin/account"));
}
