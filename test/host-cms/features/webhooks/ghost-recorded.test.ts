import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { nodeUrl } from "../../../../plugin/format/index.ts";
import { ghostDeliveries } from "../../../support/corpora.ts";
import { contentSnapshot, listContent, tempFolder } from "../../../support/folders.ts";
import { corpora, missing } from "../../../support/needs.ts";
import { startServer } from "../../../support/server.ts";
import { hookSettings } from "./senders.ts";

const FOLDER = join(corpora, "ghost-deliveries");
const [published, draft] = [{ status: "published" }, { status: "draft" }];
const saying = (text) => ({ html: `<p>${text}</p>` });
const tagged = (...tags) => ({ terms: { tags } });
const post = (alias, more) => [
  "created",
  alias,
  { type: "post", alias, author: "Admin", ...published, ...more },
];
/** The text of the cards that have some, in order. */
const CARDS =
  /plain.*Head.*a &lt; b.*Cap .*BT.*Note.*<td>c<.*footnotes.*EC.*>H<.*>Go<.*FT.*a\.mp3.*AT.*a\.mp4.*VC/s;

/** For each delivery: its outcome, the node that it is about, and what changes there. Null is a deletion. */
const STEPS = [
  post("hello", { ...draft, title: "Hello", description: "", ...saying("one"), ...tagged("News") }),
  ["updated", "hello", { ...published, created: "2026-12-19T23:10:14Z" }],
  ["updated", "hello", saying("two")],
  ["updated", "hello", tagged("News", "Extra")],
  [
    "updated",
    "hello",
    { description: "Ex", html: expect.stringMatching(/^<figure><img src=.*a\.png.*<p>two/s) },
  ],
  // Only the picture's alternative text is new, and `updated_at` is as before.
  ["updated", "hello", { html: expect.stringMatching(/^<figure><img [^>]*alt="[^"]+".*<p>two/s) }],
  ["updated", "hello", { alias: "hello-new", formerAliases: ["hello"], ...saying("two") }],
  ["updated", "hello", draft],
  ["updated", "hello", published],
  // The tag was renamed in the meantime, and Ghost sent nothing then.
  ["updated", "hello", { ...draft, ...tagged("News", "Renamed") }],
  ["updated", "hello", published],
  ["deleted", "hello", null],
  post("pg", { type: "page", ...saying("pg") }),
  ["updated", "pg", saying("pg2")],
  ["deleted", "pg", null],
  post("sch", { ...draft, ...saying("s") }),
  ["updated", "sch", draft],
  post("gated", { description: "", html: expect.stringMatching(/<p>free<.*PAID ONLY CARD/s) }),
  post("cards", { html: expect.stringMatching(CARDS) }),
  ...["unpublish", "members", "tag", "delete"].map((action) => post(`bulk-${action}`, saying("b"))),
  post("burst", saying("0")),
  ...[1, 2, 3, 4, 5].map((version) => ["updated", "burst", saying(`v${version}`)]),
];

async function receiver() {
  const deliveries = readdirSync(FOLDER)
    .filter((file) => file.endsWith(".json"))
    .sort()
    .map((file) => ({ file, ...JSON.parse(readFileSync(join(FOLDER, file), "utf8")) }));
  expect(deliveries).toHaveLength(STEPS.length);
  const dir = tempFolder({ "offprint.json": JSON.stringify(hookSettings("ghost")) });
  const server = await startServer(dir, [], { env: { HOOK_SECRET: deliveries[0].secret } });
  async function send({ file, body, headers: { host: _host, connection: _connection, ...headers } }) {
    const { status, text } = await server.get("/hooks/blog", { method: "POST", headers, body });
    expect(status, `${file}: ${text}`).toBe(200);
    return JSON.parse(text);
  }
  const nodes = async () => (await server.api("GET", "/nodes")).body.items;
  return { deliveries, server, send, nodes, archive: join(dir, "archive") };
}

/** The node's file, and what a visitor gets of it. */
async function expectShown({ server, archive }, node, step) {
  const file = readFileSync(join(archive, `${node.alias}.htm`), "utf8");
  expect(file, step).toContain(`name="offprint.status" content="${node.status}"`);
  const [isPublic, page] = [node.status === "published", await server.get(nodeUrl(node))];
  expect(page.status, step).toBe(isPublic ? 200 : 404);
  const [paragraph] = /<p>[^<]+/.exec(node.html);
  expect([file.includes(paragraph), page.text.includes(paragraph)], step).toEqual([true, isPublic]);
  for (const former of node.formerAliases)
    expect((await server.get(`/${former}`)).status, step).toBe(isPublic ? 301 : 404);
  expect((await server.get("/sitemap.xml")).text.includes(`${nodeUrl(node)}<`), step).toBe(isPublic);
  // The author's address, an internal tag, and an HTML card's script.
  expect(file + page.text, step).not.toMatch(/admin@example|#internal|<script>x/);
}

const skip = missing(ghostDeliveries);

test.skipIf(skip)(
  "after each of Ghost's recorded deliveries, the nodes, files and pages are right",
  async () => {
    const site = await receiver();
    const expected = new Map();
    for (const [index, [outcome, name, changes]] of STEPS.entries()) {
      const [step, before] = [site.deliveries[index].file, expected.get(name)];
      const receipt = await site.send(site.deliveries[index]);
      expect(receipt.outcome, step).toBe(outcome);
      if (changes) expected.set(name, { id: receipt.id, ...before, ...changes });
      else expected.delete(name);

      const nodes = (await site.nodes()).toSorted((one, other) => one.id - other.id);
      expect(nodes, step).toMatchObject([...expected.values()]);
      const pages = listContent(site.archive);
      expect(pages, step).toEqual(nodes.map(({ alias }) => `${alias}.htm`).sort());
      if (changes)
        await expectShown(
          site,
          nodes.find(({ id }) => id === receipt.id),
          step,
        );
      else expect((await site.server.get(nodeUrl(before))).status, step).toBe(404);
    }

    const before = [await site.nodes(), contentSnapshot(site.archive)];
    for (const delivery of site.deliveries)
      expect((await site.send(delivery)).outcome, delivery.file).toBe("ignored");
    expect([await site.nodes(), contentSnapshot(site.archive)]).toEqual(before);
  },
);

test.skipIf(skip)("in reverse order, they end in the same nodes", async () => {
  const [forward, backward] = [await receiver(), await receiver()];
  for (const delivery of forward.deliveries) await forward.send(delivery);
  for (const delivery of backward.deliveries.toReversed()) await backward.send(delivery);
  const contentOf = async ({ nodes }) =>
    Object.fromEntries(
      (await nodes()).map(({ id: _id, revision: _revision, ...node }) => [node.alias, node]),
    );
  expect(await contentOf(backward)).toEqual(await contentOf(forward));
});

test.skipIf(skip)(
  "a post that Ghost deleted in bulk, and so in silence, can be removed as the manual says",
  async () => {
    const { deliveries, send, server, archive } = await receiver();
    const delivery = deliveries.find(({ step }) => step.startsWith("bulk-delete"));
    const { id } = await send(delivery);
    expect((await server.get("/bulk-delete")).status).toBe(200);
    await server.api("DELETE", `/nodes/${id}`);
    await send(delivery);
    expect([(await server.get("/bulk-delete")).status, existsSync(join(archive, "bulk-delete.htm"))]).toEqual(
      [404, false],
    );
  },
);
