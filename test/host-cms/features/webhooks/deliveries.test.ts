import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { offprint } from "../../../support/cli.ts";
import { snapshot, tempFolder } from "../../../support/folders.ts";
import { startServer, TOKEN } from "../../../support/server.ts";
import { onBothDatabases, testSite } from "../../../support/site.ts";
import { bearing, ghostPost, hookSettings, LIVES, receiver, SECRET, signed, strapiEntry } from "./senders.ts";

function orders(items) {
  if (items.length < 2) return [items];
  return items.flatMap((item, index) => orders(items.toSpliced(index, 1)).map((rest) => [item, ...rest]));
}

describe.each(Object.entries(LIVES))("%s", (kind, { draft, publish, unpublish, remove }) => {
  onBothDatabases((open) => {
    test("an entry is drafted, published, renamed, unpublished and deleted", async () => {
      const site = await open(hookSettings(kind));
      const { send, get } = await receiver(site);
      expect(await send(draft(0))).toEqual({ status: 200, outcome: "created", id: 1 });
      expect((await get("/hello")).statusCode).toBe(404);
      await send(publish(2, "hello", "<p>two</p>"));
      expect((await get("/hello")).body).toContain("<p>two</p>");
      expect(site.read("hello.htm")).toContain('name="offprint.managed-by" content="webhook:blog"');
      await send(publish(3, "renamed", "<p>three</p>"));
      expect(site.pages()).toEqual(["renamed.htm"]);
      expect((await get("/hello")).headers.location).toBe("/renamed");
      await send(unpublish(4, "renamed", "<p>three</p>"));
      for (const path of ["/renamed", "/hello", "/node/1"]) expect((await get(path)).statusCode).toBe(404);
      expect(await send(remove(5))).toMatchObject({ outcome: "deleted" });
      expect([site.pages(), await site.dump()]).toEqual([[], []]);
    });
  });

  test.each([
    [
      "published",
      [draft(0), publish(2, "a", "<p>2</p>"), unpublish(3, "a", "<p>2</p>"), publish(4, "b", "<p>4</p>")],
    ],
    ["draft", [publish(2, "a", "<p>2</p>"), publish(3, "b", "<p>4</p>"), unpublish(4, "b", "<p>4</p>")]],
    ["deleted", [draft(0), publish(2, "a", "<p>2</p>"), remove(3)]],
  ])("in every order, and repeated, deliveries end as %s", async (status, deliveries) => {
    const all = orders(deliveries);
    const names = all.map((_, index) => `order${index}`);
    const webhooks = names.map((name) => hookSettings(kind, { prefix: name }, [name]).webhooks);
    const site = await testSite({ mirror: false, webhooks: Object.assign({}, ...webhooks) });
    const { send } = await receiver(site);
    const deliverAll = async () => {
      for (const [index, order] of all.entries())
        for (const delivery of order) expect((await send(delivery, names[index])).status).toBe(200);
      return site.dump();
    };
    const nodes = await deliverAll();
    const ends = names.map((name) => ({ alias: `${name}/b`, status, html: "<p>4</p>" }));
    expect(nodes).toMatchObject(status === "deleted" ? [] : ends);
    expect(await deliverAll()).toEqual(nodes);
  });

  test("a restored site still knows its entries, and an old delivery as old", async () => {
    const site = await testSite(hookSettings(kind));
    await (await receiver(site)).send(publish(3, "hello", "<p>new</p>"));
    await site.loseDatabase();
    await site.offprint.restore();
    const { send } = await receiver(site);
    for (const old of [publish(2, "hello", "<p>old</p>"), draft(0)]) await send(old);
    expect(await site.dump()).toMatchObject([{ html: "<p>new</p>", status: "published", revision: 1 }]);
    await send(publish(4, "hello", "<p>newer</p>"));
    expect(await site.dump()).toMatchObject([{ html: "<p>newer</p>" }]);
  });
});

test("what a running server acknowledges outlives it, and only what is public is built", async () => {
  const dir = tempFolder({ "offprint.json": JSON.stringify(hookSettings("ghost")) });
  const server = await startServer(dir, [], { env: { HOOK_SECRET: SECRET } });
  const hidden = {
    id: "2",
    slug: "paid",
    title: "Confidential",
    visibility: "paid",
    tags: [{ name: "Confidential" }],
  };
  for (const post of [ghostPost(1), ghostPost(1, hidden)])
    expect((await server.get("/hooks/blog", { method: "POST", ...signed(post) })).status).toBe(200);
  await server.stop("SIGKILL");
  expect((await offprint(dir, ["build"])).code).toBe(0);
  const built = JSON.stringify(snapshot(join(dir, "public")));
  expect(built).toContain("<p>one</p>");
  expect(built).not.toMatch(/confidential|paid/i);
  expect(Object.keys(snapshot(dir))).toEqual(
    expect.arrayContaining(["archive/hello.htm", "archive/paid.htm"]),
  );
});

test("deliveries that come at once make one node", async () => {
  const site = await testSite(hookSettings("ghost"));
  const { send } = await receiver(site);
  await Promise.all([5, 9, 2, 9, 7].map((second) => send(signed(ghostPost(second, { html: `${second}` })))));
  expect(await site.dump()).toMatchObject([{ body: "9" }]);
});

test("of two Ghost saves in one second, the one sent later wins", async () => {
  const site = await testSite(hookSettings("ghost"));
  const { send } = await receiver(site);
  await send(signed(ghostPost(2, { html: "later" }), { sent: 2900 }));
  await send(signed(ghostPost(2, { html: "earlier" }), { sent: 2100 }));
  expect(await site.dump()).toMatchObject([{ body: "later" }]);
});

test("a missing or wrong secret gets 401, and stores nothing", async () => {
  const { webhooks } = hookSettings("strapi", {}, ["cms"]);
  const site = await testSite({ webhooks: { ...webhooks, ...hookSettings("ghost").webhooks } });
  const { send, logged } = await receiver(site);
  const [post, entry] = [ghostPost(1), strapiEntry("publish", 1)];
  const altered = { ...signed(post), body: JSON.stringify(ghostPost(2)) };
  const redated = signed(post, { sent: 2, suffix: 1 });
  for (const wrong of [signed(post, { secret: "other" }), altered, redated, bearing(post), { body: "{" }])
    expect(await send(wrong)).toMatchObject({ status: 401, error: "unauthorised" });
  for (const wrong of [bearing(entry, "other"), bearing(entry, ""), signed(entry)])
    expect((await send(wrong, "cms")).status).toBe(401);
  expect(await site.dump()).toEqual([]);
  expect(logged()).toContain("Webhook blog: refused");
  expect(logged()).not.toContain(SECRET);

  expect((await send(signed(post, { suffix: "" }))).outcome).toBe("created");
  expect((await send({ ...bearing(entry), headers: { authorization: SECRET } }, "cms")).outcome).toBe(
    "created",
  );
  for (const name of ["other", "constructor"]) expect((await send(signed(post), name)).status).toBe(404);
});

test("a webhook whose variable is empty is closed", async () => {
  const { send, logged } = await receiver(await testSite(hookSettings("ghost")), "");
  expect((await send(signed(ghostPost(1), { secret: "" }))).status).toBe(401);
  expect(logged()).toContain("HOOK_SECRET is not set");
});

test("a delivery that could not be stored is not acknowledged, and is taken if it comes again", async () => {
  const site = await testSite(hookSettings("ghost"));
  const { send } = await receiver(site);
  const rename = (from, to) =>
    site.db.transaction(() => site.db.query(`ALTER TABLE ${from} RENAME TO ${to}`));
  await rename("revisions", "away");
  expect((await send(signed(ghostPost(1)))).status).toBe(500);
  await rename("away", "revisions");
  expect((await send(signed(ghostPost(1)))).outcome).toBe("created");
});

test("a node is one-way until it is adopted, and then deliveries leave it alone", async () => {
  const site = await testSite(hookSettings("ghost"));
  const { send } = await receiver(site);
  await send(signed(ghostPost(1)));
  const node = await site.at("hello");
  await expect(site.save(node, { title: "Mine" })).rejects.toThrow("kept current by webhook:blog");
  site.edit("hello.htm", "<p>one", "<p>from the file");
  await site.sync();
  expect(site.outcome.reports[0].message).toContain("webhook:blog keeps this node current");
  expect((await send(signed(ghostPost(2, { html: "<p>two</p>" })))).warnings.join()).toContain("is kept as");
  expect(site.keptTexts().join()).toContain("from the file");

  await site.save(node, { title: "Mine", managedBy: null });
  for (const later of [signed(ghostPost(3)), LIVES.ghost.remove()])
    expect((await send(later)).outcome).toBe("ignored");
  expect(await site.dump()).toMatchObject([{ title: "Mine" }]);
});

test.each([
  ["taken", "taken-2"],
  ["admin", "admin-2"],
  ["../../up", "up"],
  ["%EC%86%8C%EA%B0%9C", "\uc18c\uac1c"],
  ["", null],
])("the slug %j gives the alias %j, each time", async (slug, alias) => {
  const site = await testSite(hookSettings("ghost"));
  const own = await site.create("taken");
  const { send } = await receiver(site);
  for (const second of [1, 2]) await send(signed(ghostPost(second, { slug, html: `${second}` })));
  expect(await site.dump()).toMatchObject([
    { uuid: own.uuid, revision: 1 },
    { alias, formerAliases: [], body: "2" },
  ]);
});

test.each([
  ["../../x", "en", "news/x"],
  ["%2e%2e/x", "en", "news/x"],
  ["a/./b", "en", "news/a/b"],
  ["../../x", "fr", "news/fr/x"],
  ["a\u0001b", "en", "news/a-b"],
  ["https://example.org/x", "en", "news/https-example-org-x"],
  ["x".repeat(600), "en", `news/${"x".repeat(80)}`],
  ["admin", "en", "news/admin"],
  ["..", "en", null],
  ["/", "en", null],
])("the slug %j in %s does not leave its prefix", async (slug, locale, alias) => {
  const site = await testSite(hookSettings("strapi", { prefix: "news" }));
  await (await receiver(site)).send(bearing(strapiEntry("publish", 1, { slug, locale })));
  expect(await site.dump()).toMatchObject([{ alias }]);
});

test.each(Object.entries(LIVES))(
  "a %s node that is deleted here comes back with the next change, unless it was adopted",
  async (kind, { publish }) => {
    const site = await testSite(hookSettings(kind));
    site.site.env.OFFPRINT_API_TOKEN = TOKEN;
    const { send, get } = await receiver(site);
    const api = (method, body) =>
      get({ method, body, url: "/api/nodes/1", headers: { authorization: `Bearer ${TOKEN}` } });
    await send(publish(2, "hello", "<p>two</p>"));
    expect((await api("DELETE")).statusCode).toBe(204);
    for (const second of [2, 1])
      expect((await send(publish(second, "hello", "<p>two</p>"))).outcome).toBe("ignored");
    expect(site.pages()).toEqual([]);
    await send(publish(3, "hello", "<p>two</p>"));
    expect([site.pages(), await site.dump()]).toMatchObject([["hello.htm"], [{ id: 1 }]]);

    await api("PATCH", { managedBy: null });
    await api("DELETE");
    expect((await send(publish(4, "hello", "<p>four</p>"))).outcome).toBe("ignored");
    expect(site.pages()).toEqual([]);
  },
);
