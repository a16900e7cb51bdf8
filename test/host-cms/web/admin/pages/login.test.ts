import { expect, test } from "vitest";
import { onBothDatabases, testSite } from "../../../../support/site.ts";
import { appOf, Client, csrfTokenOf, loggedIn, PASSWORD } from "../client.ts";

onBothDatabases((open) => {
  test("a session works on any server of the site, and ends at logout", async () => {
    const site = await open();
    const here = await loggedIn(site);
    const _csrf = await csrfTokenOf(here, "/admin");
    const there = Object.assign(new Client(await appOf(site)), { cookies: new Map(here.cookies) });
    expect((await there.open("/admin")).url).toBe("/admin");
    expect((await there.send("POST", "/admin/logout", { _csrf })).statusCode).toBe(303);
    expect((await here.open("/admin")).url).toMatch(/^\/admin\/login/);
  });

  test("a new password needs the current one, and ends the other sessions", async () => {
    const site = await open();
    const elsewhere = await loggedIn(site);
    const here = new Client(elsewhere.app);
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
    for (let count = 0; count < 5; count++)
      await site.site.users.verifyWithRateLimit("admin", "wrong", "127.0.0.1");
    await date("2001-01-01T00:00:00Z");
    expect((await new Client(apps[0]).logIn()).url).toBe("/admin");
  });
});

test("logging in leads back to the admin page that was asked for, and to no other", async () => {
  const site = await testSite();
  await site.site.users.add("admin", "admin", PASSWORD);
  const client = new Client(await appOf(site));
  const page = await client.open("/admin/trash?q=a");
  expect((await page.press("Log in", { name: "admin", password: PASSWORD })).url).toBe("/admin/trash?q=a");
  expect((await client.send("GET", "/admin/login?next=//example.org")).headers.location).toBe("/admin");
});

test("after a wrong password, the cursor is in the password", async () => {
  const site = await testSite();
  const { document } = await new Client(await appOf(site)).logIn("admin", "wrong");
  expect([...document.querySelectorAll("[autofocus]")].map(({ name }) => name)).toEqual(["password"]);
});
