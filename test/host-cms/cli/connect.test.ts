import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { addConnection } from "../../../host-cms/features/connections/index.ts";
import { offprint } from "../../support/cli.ts";
import { put, snapshot, tempFolder } from "../../support/folders.ts";
import { testSite } from "../../support/site.ts";
import { useWordPress } from "../../support/wordpress/both.ts";
import { startStandIn } from "../../support/wordpress/stand-in.ts";
import { addPage, editPage, readPage } from "../features/connections/support.ts";

const wp = useWordPress(startStandIn);

test("connect, status, sync and conflicts take an edit from each side to the other", async () => {
  const [a, dir] = [await addPage(wp, "a"), tempFolder()];
  await addPage(wp, "b", { status: "private" });
  const connected = await offprint(
    dir,
    ["connect", wp.url, "--user", wp.user, "--name", "blog", "--password-stdin"],
    {
      input: `${wp.password}\n`,
    },
  );
  expect(connected).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/2 added from blog.*drafts here: 1.*OFFPRINT_SECRET/s),
  });
  expect(JSON.parse(readFileSync(join(dir, "offprint.json"), "utf8"))).toEqual({
    connections: { blog: { kind: "wordpress", url: wp.url, user: wp.user, secretEnv: "OFFPRINT_SECRET" } },
  });
  expect(JSON.stringify([connected, snapshot(dir)])).not.toContain(wp.password);
  expect(await offprint(dir, ["status"])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("OFFPRINT_SECRET is not set"),
  });

  const run = (...args) =>
    offprint(dir, args, { env: { OFFPRINT_SECRET: wp.password, OFFPRINT_MODE: "newer" } });
  await editPage(wp, a, "two", "there");
  expect(await run("status")).toMatchObject({ code: 1, stdout: expect.stringContaining("pull   a (blog)") });
  put(dir, "archive/a.htm", readFileSync(join(dir, "archive/a.htm"), "utf8").replace("two", "here"));
  expect(await run("sync")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("a conflict is recorded"),
  });
  expect((await run("conflicts", "show", "1")).stdout).toMatch(
    /body, remote ---.*there.*body, local ---.*here/s,
  );
  await run("conflicts", "resolve", "1", "--keep", "local");
  expect(await run("sync")).toMatchObject({ code: 0, stdout: expect.stringContaining("1 sent to blog") });
  expect((await readPage(wp, a)).content.raw).toContain("<p>here</p>");
  expect(await run("status")).toMatchObject({ code: 0, stdout: expect.stringContaining("and with blog") });
});

const given = (more) => ({
  ...{ url: wp.url, user: wp.user, secret: wp.password, remedies: { user: "Give it", http: "allow it" } },
  askSecret: async () => "asked",
  ...more,
});

test.each([
  // These two are refused before any request.
  [() => ({ url: "http://blog.invalid" }), "plain HTTP"],
  [() => ({ url: wp.url.replace("//", "//ann:hunter2@") }), "holds a user name or password"],
  [() => ({ url: "ftp://127.0.0.1" }), "not a site's address"],
  [() => ({ user: undefined }), "needs a user name"],
  [() => ({ name: "my blog" }), "letters, digits"],
  [() => ({ secretEnv: "abcd efgh" }), "not the secret itself"],
  [() => ({ secret: "wrong" }), /password/],
])("bad input writes no setting: %#, %s", async (more, message) => {
  const site = await testSite();
  await expect(addConnection(site.site, given(more()))).rejects.toThrow(message);
  expect(site.settings.current.connections).toEqual({});
});

test("an address where neither CMS answers is named, and gets no secret", async () => {
  const site = await testSite();
  wp.intercept = () => ({ status: 200, headers: { "content-type": "text/html" }, body: "<p>Hello</p>" });
  await expect(addConnection(site.site, given())).rejects.toThrow("neither WordPress nor Ghost answers");
  expect(wp.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
});

test("a second site is not sent the first one's secret, and connecting again keeps a setting", async () => {
  const first = { kind: "ghost", url: "http://127.0.0.1:9100", secretEnv: "OFFPRINT_SECRET" };
  const { site } = await testSite({ connections: { first } });
  site.env.OFFPRINT_SECRET = "of the first";
  await addConnection(site, given({ secret: undefined, askSecret: async () => wp.password, prefix: "blog" }));
  await addConnection(site, given({ user: undefined }));
  expect(site.settings.current.connections).toEqual({
    first,
    wordpress: {
      kind: "wordpress",
      url: wp.url,
      user: wp.user,
      secretEnv: "OFFPRINT_SECRET_WORDPRESS",
      prefix: "blog",
    },
  });
});
