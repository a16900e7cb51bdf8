import { expect, test } from "vitest";
import { onBothDatabases, testSite } from "../../../support/site.ts";
import { appOf, Client, loggedIn, PASSWORD } from "./client.ts";

const tokenOf = async (client, url = "/admin/login") =>
  (await client.open(url)).document.querySelector('[name="_csrf"]').value;

onBothDatabases((open) => {
  test("a session works on any server of the site, and ends at logout and at a new password", async () => {
    const site = await open();
    const here = await loggedIn(site);
    const _csrf = await tokenOf(here, "/admin");
    const there = Object.assign(new Client(await appOf(site)), { cookies: new Map(here.cookies) });
    const elsewhere = new Client(here.app);
    await elsewhere.logIn();
    expect((await there.open("/admin")).url).toBe("/admin");
    expect((await there.send("POST", "/admin/logout", { _csrf })).statusCode).toBe(303);
    expect((await here.open("/admin")).url).toMatch(/^\/admin\/login/);

    await here.logIn();
    const account = await here.open("/admin/account");
    expect((await account.press("Change", { current: "wrong", password: "a new one" })).text).toContain(
      "not your current",
    );
    expect((await account.press("Change", { current: PASSWORD, password: "a new one" })).text).toContain(
      "is changed",
    );
    expect((await elsewhere.open("/admin")).url).toMatch(/^\/admin\/login/);
    expect(JSON.stringify(await site.db.query("SELECT * FROM users"))).not.toContain("a new one");
  });

  test("wrong passwords are limited across servers, until time passes or the password is reset", async () => {
    const site = await open();
    await site.site.users.add("admin", "admin", PASSWORD);
    const apps = [await appOf(site), await appOf(site)];
    const tries = await Promise.all(
      [0, 1, 0, 1, 0, 1, 0].map((at) => new Client(apps[at]).logIn("admin", "wrong")),
    );
    expect(tries.map(({ status }) => status).sort()).toEqual([403, 403, 403, 403, 403, 429, 429]);
    expect((await new Client(apps[0]).logIn()).text).toContain("Wait 15 minutes");
    expect((await new Client(apps[0], { remoteAddress: "127.0.0.2" }).logIn()).url).toBe("/admin");

    const date = (at) => site.db.transaction(() => site.db.query("UPDATE login_attempts SET at = ?", [at]));
    await site.site.users.setPassword("admin", PASSWORD);
    expect((await new Client(apps[0]).logIn()).url).toBe("/admin");
    for (let count = 0; count < 5; count++) await site.site.users.attempt("admin", "wrong", "127.0.0.1");
    await date("2001-01-01T00:00:00Z");
    expect((await new Client(apps[0]).logIn()).url).toBe("/admin");
  });
});

test("every route needs a login, and every form its token", async () => {
  const site = await testSite();
  await site.create("secret", { status: "draft" });
  const admin = await loggedIn(site);
  const stranger = new Client(admin.app);
  const _csrf = await tokenOf(stranger);
  const routes = [];
  const above = [];
  for (const [, indent, part, methods] of admin.app
    .printRoutes({ commonPrefix: false })
    .matchAll(/^(.*?)── (\S+) \((.*)\)/gm)) {
    above.length = (indent.length - 1) / 4;
    above.push(part);
    const path = above.join("").replace(/:\w+/g, "1");
    if (/^\/admin(?!\/(?:login|logout|assets))/.test(path)) routes.push([path, methods]);
  }
  expect(routes.length).toBeGreaterThan(35);
  for (const [path, methods] of routes) {
    if (methods.includes("GET"))
      expect((await stranger.send("GET", path)).headers.location, path).toMatch(/^\/admin\/login/);
    if (!methods.includes("POST")) continue;
    expect((await stranger.send("POST", path, { _csrf })).statusCode, path).toBe(401);
    expect((await admin.send("POST", path, { _csrf })).statusCode, path).toBe(403);
  }
  const own = { _csrf: await tokenOf(admin, "/admin"), title: "Forged" };
  expect(
    (await admin.send("POST", "/admin/nodes/new", own, { "sec-fetch-site": "same-site" })).statusCode,
  ).toBe(403);
  expect(await site.dump()).toHaveLength(1);
});

test("logging in leads back to the admin page that was asked for, and to no other", async () => {
  const site = await testSite();
  await site.site.users.add("admin", "admin", PASSWORD);
  const client = new Client(await appOf(site));
  const page = await client.open("/admin/trash?q=a");
  expect((await page.press("Log in", { name: "admin", password: PASSWORD })).url).toBe("/admin/trash?q=a");
  expect((await client.send("GET", "/admin/login?next=//example.org")).headers.location).toBe("/admin");
});

test("an editor has no settings and writes no full HTML, but may retitle a page that has it", async () => {
  const site = await testSite();
  const node = await site.create("widget", { format: "full_html", body: "<script>\r\ngo()</script>" });
  const editor = await loggedIn(site, "editor");
  for (const path of ["/settings/static", "/users", "/import", "/archive.zip"])
    expect((await editor.open(`/admin${path}`)).status).toBe(403);
  const blank = await editor.open("/admin/nodes/new");
  expect(blank.all("option")).not.toContain("Full HTML");
  expect((await blank.press("Save", { title: "T", format: "full_html", body: "x" })).text).toContain(
    "Only admins",
  );
  const form = await editor.open(`/admin/nodes/${node.id}`);
  expect((await form.press("Save", { body: "<script>mine()</script>" })).status).toBe(403);
  await form.press("Save", { title: "Retitled" });
  expect(await site.fresh(node)).toMatchObject({ title: "Retitled", body: node.body });
  // From a form that is now out of date, and in a format that the editor may use.
  await site.save(node, { body: "<p>one</p><script>go()</script>" });
  await form.press("Save", { format: "filtered_html", body: "<script>mine()</script><p>two</p>" });
  expect((await site.fresh(node)).html).not.toContain("mine()");
});

test("users are added, changed and removed, but one admin always stays", async () => {
  const site = await testSite();
  const admin = await loggedIn(site);
  const list = await (await admin.open("/admin/users")).press("Add", { name: "<b>Zoë", password: PASSWORD });
  expect(list.all("tbody a")).toContain("<b>Zoë");
  const zoe = new Client(admin.app);
  await zoe.logIn("<b>Zoë");
  expect(
    (await (await admin.open("/admin/users/edit?name=admin")).press("Save", { role: "editor" })).text,
  ).toContain("only admin");
  await (await admin.open(`/admin/users/edit?name=${encodeURIComponent("<b>Zoë")}`)).press("Remove");
  expect((await zoe.open("/admin")).url).toMatch(/login/);
});

test("cookies are hidden from script, and secure behind HTTPS", async () => {
  const site = await testSite({ trustProxy: true });
  await site.site.users.add("admin", "admin", PASSWORD);
  const app = await appOf(site);
  for (const protocol of ["http", "https"]) {
    const client = new Client(app, { headers: { "x-forwarded-proto": protocol } });
    const { cookies, headers } = await client.send("POST", "/admin/login", {
      _csrf: await tokenOf(client),
      name: "admin",
      password: PASSWORD,
    });
    expect(cookies[0]).toMatchObject({ httpOnly: true, sameSite: "Lax", path: "/admin" });
    expect(cookies[0].secure ?? false).toBe(protocol === "https");
    expect(headers["content-security-policy"]).toMatch(/script-src 'self' 'sha256-[^' ]+';/);
  }
});

test.each([
  [false, { remoteAddress: "::ffff:127.0.0.1" }, 200],
  [false, { remoteAddress: "192.0.2.1" }, 403],
  [false, { headers: { "x-forwarded-for": "192.0.2.1" } }, 403],
  [true, { headers: { "x-forwarded-for": "127.0.0.1, 192.0.2.1" } }, 403],
  [true, { headers: { "x-forwarded-for": "127.0.0.1" }, remoteAddress: "192.0.2.1" }, 403],
  [true, { headers: { "x-forwarded-for": "::1" } }, 200],
])("kept to loopback, with trustProxy %s, %j gets %i", async (trustProxy, how, status) => {
  const client = new Client(await appOf(await testSite({ adminLoopbackOnly: true, trustProxy })), how);
  expect((await client.open("/admin/login")).status).toBe(status);
  expect((await client.open("/")).status).toBe(200);
});

test("after a wrong password, the cursor is in the password", async () => {
  const site = await testSite();
  const { document } = await new Client(await appOf(site)).logIn("admin", "wrong");
  expect([...document.querySelectorAll("[autofocus]")].map(({ name }) => name)).toEqual(["password"]);
});
