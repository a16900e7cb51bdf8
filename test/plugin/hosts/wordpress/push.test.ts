import { describe, expect, test } from "vitest";
import { onBothWordPresses, png, useWordPress } from "../../../support/wordpress/both.ts";
import { addPost, blocks, connectedSite, NOTHING } from "../../../support/wordpress/site.ts";
import { startStandIn } from "../../../support/wordpress/stand-in.ts";

async function pulled(wp, options = {}) {
  const site = await connectedSite({ wp }, options);
  await site.syncWordPress();
  return site;
}

onBothWordPresses((wp) => {
  test("title, slug, date, terms, excerpt and a registered field go back, and the text stays", async () => {
    const kept = await wp.rest("POST", "tags", { name: "kept" });
    const post = await addPost(wp, "old", { title: "The <em>old</em> way", tags: [kept.id] });
    const site = await pulled(wp);
    const node = await site.at("2020/01/02/old");
    await site.save(node, {
      ...{
        title: "The old road",
        alias: "2021/03/04/new",
        created: "2021-03-04T05:06:07Z",
        description: "In short",
      },
      terms: { ...node.terms, tags: ["kept", "R&D"] },
      fields: { ...node.fields, subtitle: "More", mine: 1 },
    });
    expect(await site.syncWordPress()).toMatchObject({ steps: ["push 2021/03/04/new"], problems: [] });
    expect((await wp.all("posts"))[0]).toMatchObject({
      ...{
        title: { raw: "The <em>old</em> road" },
        slug: "new",
        date_gmt: "2021-03-04T05:06:07",
        excerpt: { raw: "In short" },
      },
      ...{ content: { raw: post.content.raw }, meta: { subtitle: "More" }, categories: [1] },
    });
    expect((await wp.all("tags")).map(({ name }) => name)).toEqual(["kept", "R&amp;D"]);
    expect(await site.fresh(node)).toMatchObject({ terms: { tags: ["kept", "R&D"] }, fields: { mine: 1 } });
    expect(await site.syncWordPress()).toEqual(NOTHING);
  });

  test("an edit keeps a hidden post's true status, and only publishing changes it", async () => {
    await addPost(wp, "private", { status: "private" }, "pages");
    await addPost(wp, "locked", { password: "sesame" }, "pages");
    await addPost(wp, "soon", { date_gmt: "2099-01-01T00:00:00" }, "pages");
    const site = await pulled(wp);
    const states = async () => (await wp.all("pages")).map(({ status, password }) => status + password);
    for (const name of ["private", "locked", "soon"]) site.edit(`${name}.htm`, "<p>two", "<p>2");
    expect((await site.syncWordPress()).steps).toHaveLength(3);
    expect(await states()).toEqual(["private", "publishsesame", "future"]);

    await site.save(await site.at("private"), { status: "published" });
    await site.save(await site.at("soon"), { created: "2020-01-01T00:00:00Z" });
    await site.syncWordPress();
    expect(await states()).toEqual(["publish", "publishsesame", "draft"]);
    expect((await site.at("locked")).status).toBe("draft");
  });

  test("a new file becomes a page below its folder's, with its picture and its links", async () => {
    const parent = await addPost(wp, "about", {}, "pages");
    const site = await pulled(wp);
    site.write("files/our team.png", png());
    const body =
      '<p>See <a href="../about.htm">us</a>.</p><p><img src="../files/our%20team.png" alt="Team"/></p>';
    site.write(
      "about/team.htm",
      `<html><head><title>Team</title></head><body><div id="content">${body}</div></body></html>`,
    );
    expect(await site.syncWordPress()).toEqual({ ...NOTHING, steps: ["post about/team"] });
    const [[, page], media] = [await wp.all("pages"), await wp.all("media")];
    expect([page.parent, page.slug, page.status, media.length]).toEqual([parent.id, "team", "publish", 1]);
    for (const part of ["<!-- wp:paragraph -->", `href="${parent.link}"`, `src="${media[0].source_url}"`])
      expect(page.content.raw).toContain(part);
    expect(await site.syncWordPress()).toEqual(NOTHING);
    expect(site.pages().filter((file) => file.startsWith("files/"))).toEqual(["files/our team.png"]);

    site.move("about/team.htm", "team.htm");
    await site.syncWordPress();
    expect((await wp.all("pages"))[1]).toMatchObject({
      parent: 0,
      slug: "team",
      content: { raw: page.content.raw },
    });
    site.remove("team.htm");
    await site.syncWordPress();
    expect((await wp.all("pages")).map(({ status }) => status)).toEqual(["publish", "trash"]);
  });

  test("a picture that WordPress refuses holds the edit back, with the reason", async () => {
    const page = await addPost(wp, "about", {}, "pages");
    const site = await pulled(wp);
    site.write("files/logo.svg", "<svg/>");
    site.edit("about.htm", "<p>two", '<p><img src="files/logo.svg" alt=""/>two');
    expect((await site.syncWordPress()).problems).toEqual([
      expect.stringMatching(/files\/logo.svg was not uploaded/),
    ]);
    expect((await wp.all("pages"))[0].content.raw).toBe(page.content.raw);
    expect(site.read("about.htm")).toContain("logo.svg");
  });
});

describe("the requests", () => {
  const wp = useWordPress(startStandIn);
  const writes = () => wp.requests.filter(({ method }) => method !== "GET");

  test("only what changed is sent", async () => {
    await addPost(wp, "about", {}, "pages");
    const site = await pulled(wp);
    site.edit("about.htm", "<p>two", "<p>2");
    await site.syncWordPress();
    await site.save(await site.at("about"), { status: "draft" });
    await site.syncWordPress();
    expect(writes().map(({ json }) => json)).toEqual([
      { content: blocks("one", "2", "three") },
      { status: "draft" },
    ]);
  });

  test("a picture whose reply was lost is not uploaded twice", async () => {
    await addPost(wp, "about", {}, "pages");
    const site = await pulled(wp);
    site.write("files/cat.png", png());
    site.edit("about.htm", "<p>two", '<p><img src="files/cat.png" alt=""/>two');
    wp.intercept = ({ form }, proceed) => (form ? proceed() && "drop" : proceed());
    expect((await site.syncWordPress()).problems).toHaveLength(1);
    wp.intercept = undefined;
    expect(await site.syncWordPress()).toEqual({ ...NOTHING, steps: ["push about"] });
    expect(await wp.all("media")).toHaveLength(1);
    expect(site.read("about.htm")).toContain('src="files/cat.png"');
  });

  test("a size of a known picture is not uploaded, and a new featured image keeps its text", async () => {
    const { source_url } = await wp.upload("cat.png", png());
    await addPost(wp, "about", {}, "pages");
    const site = await pulled(wp);
    const small = source_url.replace(".png", "-150x150.png");
    const path = `files/${small.split("/uploads/")[1]}`;
    for (const file of [path, "files/dog.png"]) site.write(file, png("2"));
    const featured = '<figure class="featured-image"><img src="files/dog.png" alt="A dog"/></figure>';
    site.edit("about.htm", "<p>one", `${featured}<p><img src="${path}" alt=""/>one`);
    expect(await site.syncWordPress()).toEqual({ ...NOTHING, steps: ["push about"] });
    const [[page], media] = [await wp.all("pages"), await wp.all("media")];
    expect(media).toMatchObject([{ slug: "cat" }, { id: page.featured_media, alt_text: "A dog" }]);
    expect(page.content.raw).toContain(small);
    site.edit("about.htm", "A dog", "A hound");
    expect((await site.syncWordPress()).problems).toEqual([expect.stringContaining("alternative text")]);
  });

  test("a site without a trash keeps its post", async () => {
    await Promise.all(["a", "b"].map((slug) => addPost(wp, slug, {}, "pages")));
    const site = await pulled(wp);
    site.remove("a.htm");
    const refusal = {
      status: 501,
      body: JSON.stringify({ code: "rest_trash_not_supported", message: "Set force=true." }),
    };
    wp.intercept = ({ method }, proceed) => (method === "DELETE" ? refusal : proceed());
    expect((await site.syncWordPress()).problems).toEqual([expect.stringContaining("has no trash")]);
    expect(writes().map(({ query }) => query.get("force"))).toEqual(["false"]);
  });
});
