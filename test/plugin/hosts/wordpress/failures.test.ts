import { expect, onTestFinished, test } from "vitest";
import { wordpressAdapter } from "../../../../plugin/hosts/wordpress/index.ts";
import { listFiles } from "../../../support/folders.ts";
import { png, useWordPress } from "../../../support/wordpress/both.ts";
import { addPost, connectedSite, NOTHING } from "../../../support/wordpress/site.ts";
import { startStandIn } from "../../../support/wordpress/stand-in.ts";

const wp = useWordPress(startStandIn);
const html = (status, headers = {}) => ({
  status,
  headers: { "content-type": "text/html", ...headers },
  body: "<html>Back soon</html>",
});
const isList = ({ route }) => route === "/wp/v2/posts";
const onLists = (change) => (request, proceed) => (isList(request) ? change(proceed, request) : proceed());

/** More than one page of posts, made without a request for each. */
async function addMany(count) {
  const model = wp.state.posts.get((await addPost(wp, "post-0")).id);
  for (let number = 1; number < count; number++) {
    const id = ++wp.state.lastId;
    wp.state.posts.set(id, { ...structuredClone(model), id, slug: `post-${number}` });
  }
}

const asVisitor = (request, proceed) => {
  request.user = undefined;
  return proceed();
};

test.each([
  ["a wrong password", asVisitor, /^remote-login .*application password/],
  [
    "a login that is dropped for lists",
    onLists((proceed, request) => asVisitor(request, proceed)),
    /WordPress answered 400/,
  ],
  ["a maintenance page", () => html(503, { "retry-after": "600" }), /maintenance.*in 600 s/],
  ["429 for an hour", onLists(() => html(429, { "retry-after": "3600" })), /fewer requests.*in 3600 s/],
  ["HTML with status 200", () => html(200), /200 with a web page/],
  ["HTML in place of a list", onLists(() => html(200)), /200 with a web page/],
  ["the index in place of a list", onLists(() => ({ status: 200, body: '{"name":"x"}' })), /not WordPress's/],
  [
    "JSON that ends early",
    onLists((proceed) => ({ ...proceed(), body: proceed().body.slice(0, 90) })),
    /cut off/,
  ],
  [
    "a list without its rows",
    onLists((proceed) => ({ ...proceed(), body: "[]" })),
    /cut off: WordPress counts 2, but gave 0/,
  ],
  [
    "a visitor's list from a cache",
    onLists((proceed) => ({ ...proceed(), body: proceed().body.replaceAll('"raw"', '"rendered"') })),
    /without its source/,
  ],
  [
    "an error that quotes the password",
    onLists(() => ({ status: 500, body: JSON.stringify({ code: "x", message: `Bad ${wp.password}` }) })),
    /500: Bad …/,
  ],
  ["a dropped connection", onLists(() => "drop"), /broke off/],
])("%s is explained, and trashes nothing", async (_, intercept, message) => {
  await addMany(2);
  await addPost(wp, "about", {}, "pages");
  const site = await connectedSite({ wp });
  await site.syncWordPress();
  const before = await site.dump();
  wp.intercept = intercept;
  const { steps, problems } = await site.syncWordPress();
  expect([steps, problems]).toEqual([[], [expect.stringMatching(message)]]);
  expect(problems[0]).not.toContain(wp.password);
  expect(await site.dump()).toEqual(before);
});

test.each([
  [
    "a post is deleted between two pages",
    (proceed, { query }) => (query.get("page") !== "2" || wp.state.posts.delete(4) || true) && proceed(),
  ],
  ["the totals are stripped", (proceed) => ({ ...proceed(), headers: {} })],
  [
    "a full page is too much for PHP",
    (proceed, { query }) => (query.get("per_page") === "100" ? html(500) : proceed()),
  ],
  [
    "the server is busy at first",
    (proceed) => (wp.requests.filter(isList).length === 1 ? html(429, { "retry-after": "0" }) : proceed()),
  ],
])("every post arrives though %s", async (_, change) => {
  await addMany(103);
  wp.intercept = onLists(change);
  const { steps, problems } = await (await connectedSite({ wp })).syncWordPress();
  expect([steps.length, problems]).toEqual([103, []]);
});

test("a cache that gives the first page for every page is noticed", async () => {
  await addMany(101);
  wp.intercept = onLists((proceed, { query }) => query.set("page", "1") ?? proceed());
  expect((await (await connectedSite({ wp })).syncWordPress()).problems).toEqual([
    expect.stringContaining("same page"),
  ]);
});

test("a site that lets only /wp-json through works", async () => {
  await addPost(wp, "one");
  wp.intercept = ({ query }, proceed) => (query.has("rest_route") ? html(403) : proceed());
  expect(await wordpressAdapter.detect(wp.url, {})).toBe(wp.url);
  expect((await (await connectedSite({ wp })).syncWordPress()).steps).toHaveLength(1);
});

test("the password does not follow a redirect to another origin", async () => {
  const other = await startStandIn();
  onTestFinished(other.stop);
  wp.intercept = ({ path, query }) => ({
    status: 301,
    headers: { location: `${other.url}${path}?${query}` },
  });
  await expect(wordpressAdapter.detect(wp.url, {})).rejects.toThrow(`redirects to ${other.url}`);
  expect((await (await connectedSite({ wp })).syncWordPress()).problems).toEqual([
    expect.stringContaining("redirects to"),
  ]);
  expect(other.requests.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
});

test("no remote name leaves files/", async () => {
  const names = [
    "../../../../escaped.png",
    "..%2f..%2f..%2fencoded.png",
    "..\\..\\back.png",
    ".htaccess.png",
    "con.png",
  ];
  for (const [index, name] of names.entries()) {
    await wp.upload(`${index}.png`, png());
    Object.assign(wp.state.media[index], {
      source_url: `${wp.url}/wp-content/uploads/${name}`,
      media_details: { file: name },
    });
  }
  wp.intercept = ({ route }, proceed) => (route === null ? { status: 200, body: png() } : proceed());
  const site = await connectedSite({ wp });
  expect((await site.syncWordPress()).problems).toEqual([]);
  const pictures = listFiles(site.dir).filter((file) => file.endsWith(".png"));
  expect(pictures.filter((file) => /^archive\/files\/[^./]/.test(file))).toHaveLength(names.length);
  expect(pictures).toHaveLength(names.length);
});

test("a file that fails is tried again, and one that is gone is mentioned once", async () => {
  await wp.upload("slow.png", png());
  await wp.upload("gone.png", png());
  const site = await connectedSite({ wp });
  let isDown = true;
  wp.intercept = ({ path }, proceed) =>
    path.endsWith("gone.png") ? html(404) : isDown && path.endsWith("slow.png") ? html(200) : proceed();
  expect(await site.syncWordPress()).toMatchObject({
    problems: [expect.stringMatching(/slow.png.*a web page came/)],
    notices: [expect.stringMatching(/gone.png.*404/)],
  });
  isDown = false;
  expect(await site.syncWordPress()).toEqual(NOTHING);
  expect(site.pages().filter((file) => file.endsWith(".png"))).toEqual([expect.stringContaining("slow.png")]);
});

test("terms that come in another order are no change", async () => {
  const ids = [];
  for (const slug of ["one", "two"])
    ids.push((await wp.rest("POST", "categories", { name: "Twin", slug })).id);
  const { id } = await addPost(wp, "post", { categories: [1, ...ids] });
  const site = await connectedSite({ wp });
  await site.syncWordPress();
  wp.state.posts.get(id).categories.reverse();
  expect(await site.syncWordPress()).toEqual(NOTHING);
});
