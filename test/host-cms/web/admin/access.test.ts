import { expect, test } from "vitest";
import { testSite } from "../../../support/site.ts";
import { appOf, Client, csrfTokenOf, loggedIn, PASSWORD } from "./client.ts";

test("every route needs a login, and every form its token", async () => {
  const site = await testSite();
  await site.create("secret", { status: "draft" });
  const admin = await loggedIn(site);
  const stranger = new Client(admin.app);
  const _csrf = await csrfTokenOf(stranger);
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
  const own = { _csrf: await csrfTokenOf(admin, "/admin"), title: "Forged" };
  expect(
    (await admin.send("POST", "/admin/nodes/new", own, { "sec-fetch-site": "same-site" })).statusCode,
  ).toBe(403);
  expect(await site.dump()).toHaveLength(1);
});

test("an editor has no settings, users, import or ZIP", async () => {
  const site = await testSite();
  const editor = await loggedIn(site, "editor");
  for (const path of ["/settings/static", "/users", "/import", "/archive.zip"])
    expect((await editor.open(`/admin${path}`)).status).toBe(403);
});

test("an editor writes no full HTML, but may retitle a page that has it", async () => {
  const site = await testSite();
  const node = await site.create("widget", { format: "full_html", body: "<script>\r\ngo()</script>" });
  const editor = await loggedIn(site, "editor");
  const blank = await editor.open("/admin/nodes/new");
  expect(blank.all("option")).not.toContain("Full HTML");
  expect((await blank.press("Save", { title: "T", format: "full_html", body: "x" })).text).toContain(
    "Only admins",
  );
  const form = await editor.open(`/admin/nodes/${node.id}`);
  expect((await form.press("Update", { body: "<script>mine()</script>" })).status).toBe(403);
  await form.press("Update", { title: "Retitled" });
  expect(await site.fresh(node)).toMatchObject({ title: "Retitled", body: node.body });
  // From a form that is now out of date, and in a format that the editor may use.
  await site.save(node, { body: "<p>one</p><script>go()</script>" });
  await form.press("Update", { format: "filtered_html", body: "<script>mine()</script><p>two</p>" });
  expect((await site.fresh(node)).html).not.toContain("mine()");
});

test("cookies are hidden from script, and secure behind HTTPS", async () => {
  const site = await testSite({ trustProxy: true });
  await site.site.users.add("admin", "admin", PASSWORD);
  const app = await appOf(site);
  for (const protocol of ["http", "https"]) {
    const client = new Client(app, { headers: { "x-forwarded-proto": protocol } });
    const { cookies, headers } = await client.send("POST", "/admin/login", {
      _csrf: await csrfTokenOf(client),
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
