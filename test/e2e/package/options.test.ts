import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { settingsSchema } from "../../../host-cms/features/settings.ts";
import { htmlOf, Offprint } from "../../../plugin/index.ts";
import { cleanBuild, createBuilder, createRenderer, publish } from "../../../plugin/static-site/public.ts";
import { mirroredBlog } from "../../plugin/hosts/typeorm/blog.ts";
import { listFiles, tempFolder } from "../../support/folders.ts";

const refusal = (message) => ({
  name: "OffprintError",
  code: "bad-setting",
  message: expect.stringMatching(message),
});

/** A blog of two posts, in whose archive one file was edited and the other deleted. */
async function tamperedBlog(mode) {
  const blog = await mirroredBlog("sqlite", { mode });
  await blog.posts.save(["a", "b"].map((slug) => ({ headline: slug, slug, content: "<p>one</p>" })));
  await blog.pages();
  blog.edit("a.htm", "<p>one", "<p>edited");
  rmSync(blog.path("b.htm"));
  return { ...blog, contents: async () => (await blog.posts.find()).map(({ content }) => content) };
}

describe("Offprint", () => {
  test.each([
    ["attach", "Passive", (offprint) => offprint.sync()],
    [
      "configure",
      "newer",
      (offprint) => offprint.configure({ mode: " PASSIVE " }).then(() => offprint.sync()),
    ],
    ["sync", "newer", (offprint) => offprint.sync({ mode: "Passive" })],
  ])("passive in another spelling, given to %s, changes no row", async (_, mode, act) => {
    const { offprint, contents } = await tamperedBlog(mode);
    await act(offprint);
    expect(await contents()).toEqual(["<p>one</p>", "<p>one</p>"]);
  });

  test("takes and refuses the same values as the settings of the CMS", async () => {
    const { offprint } = await mirroredBlog("sqlite");
    const values = ["Intelligent", "newer-than-modified", "pasive", "30", "false", "", 0, 30, 1e9];
    for (const key of ["mode", "types", "drafts", "polling", "rescanSeconds"]) {
      for (const value of [...values, Number.NaN, true, [], [" post "], [1], {}]) {
        const ours = await offprint.configure({ [key]: value }).then(
          () => offprint.options[key],
          () => "refused",
        );
        const { data } = settingsSchema.safeParse({ [key]: value });
        expect(ours, `${key}: ${value}`).toEqual(data ? data[key] : "refused");
      }
    }
  });

  test.each([
    [{ mode: "pasive" }, /"mode" must be one of passive, aggressive, newer, not "pasive"\.$/],
    [{ drafts: "false" }, /"drafts" must be true or false/],
    [{ types: "post" }, /"types" must be a list/],
    [{ draft: false }, /"draft" is not an option\. Use folder, name, mode, types, drafts/],
    [{ folder: "" }, /"folder" must not be empty\.$/],
    [{ folder: undefined }, /"folder" is missing/],
    [{ name: 1, onEvent: "log" }, /"name" must be text, not 1\.\n.*"onEvent" must be a function/],
    [{ serialisers: [] }, /"serialisers" must be an object, not a list/],
  ])("attach and configure refuse %j", async (wrong, message) => {
    const { host, offprint } = await mirroredBlog("sqlite");
    const before = offprint.options;
    await expect(Offprint.attach(host, { folder: tempFolder(), ...wrong })).rejects.toMatchObject(
      refusal(message),
    );
    await expect(offprint.configure({ polling: true, ...wrong })).rejects.toMatchObject(refusal(message));
    expect(offprint.options).toBe(before);
  });

  test("null, a fraction of a second and a program's own keys do no harm, and are taken", async () => {
    const { offprint } = await mirroredBlog("sqlite", { mode: "newer" });
    const warning = vi.spyOn(process, "emitWarning").mockReturnValue();
    onTestFinished(() => warning.mockRestore());
    await offprint.configure({ drafts: null, types: null, rescanSeconds: 0.5, databaseUrl: "secret" });
    expect(offprint.options).toMatchObject({ mode: "newer", types: null, rescanSeconds: 0.5 });
    expect([offprint.options.drafts, offprint.options.databaseUrl]).toEqual([undefined, undefined]);
    expect(warning.mock.calls).toEqual([
      [
        expect.stringMatching(/^configure: "databaseUrl" is not an option, and is ignored/),
        "OffprintWarning",
      ],
    ]);
  });

  test("attach says what is wrong with a host, and with options that are no object", async () => {
    const { host, offprint } = await mirroredBlog("sqlite");
    const folder = tempFolder();
    await expect(Offprint.attach(Promise.resolve(host), { folder })).rejects.toThrow("Await it first.");
    await expect(Offprint.attach({ ...host, trash: undefined }, { folder })).rejects.toThrow("has no trash.");
    await expect(Offprint.attach(host, folder)).rejects.toThrow("must be an object");
    await expect(offprint.configure("passive")).rejects.toThrow("must be an object");
  });

  test("a run with a wrong option does nothing", async () => {
    const { offprint, contents } = await tamperedBlog("aggressive");
    const wrongs = [
      { dryrun: true },
      { dryRun: 0 },
      { confirmDeletes: "no" },
      { mode: "off" },
      { signal: {} },
    ];
    for (const run of ["sync", "export", "restore"])
      for (const wrong of [...wrongs, { onProgress: true }])
        await expect(offprint[run](wrong)).rejects.toMatchObject(refusal(`^${run}: "${Object.keys(wrong)}"`));
    expect(await contents()).toEqual(["<p>one</p>", "<p>one</p>"]);
  });

  test("paging and the side of a conflict are checked", async () => {
    const { offprint } = await mirroredBlog("sqlite");
    await expect(offprint.activity({ limit: -1 })).rejects.toMatchObject(refusal(/"limit" must be a whole/));
    await expect(offprint.conflicts({ limits: 1 })).rejects.toMatchObject(refusal(/"limits" is not/));
    await expect(offprint.resolveConflict(1, "database")).rejects.toMatchObject(
      refusal(/cms, file, current/),
    );
  });
});

test("htmlOf takes a format as a save does", async () => {
  expect((await htmlOf("*a*", "Markdown")).html).toBe("<p><em>a</em></p>");
  await expect(htmlOf("*a*", "md")).rejects.toThrow(
    '"format" must be one of filtered_html, full_html, markdown',
  );
  await expect(htmlOf(null, "plain")).rejects.toThrow('"body" must be text, not null');
});

describe("offprint/site", () => {
  const source = {
    async *routes() {
      yield [{ url: "/about", version: "1" }];
    },
    render: async (urls) => urls.map(() => ({ status: 200, type: "text/html", body: "<p>a</p>" })),
  };
  const placeIn = (dir) => ({ out: join(dir, "public"), cacheFolder: join(dir, "cache") });

  test.each([
    { layout: "folder" },
    { links: "root" },
    { baseUrl: "example.org" },
    { minify: "false" },
    { serverRules: "nginx" },
    { serverRules: ["caddy"] },
    { minifiers: { css: true } },
    { providers: { years: 2026 } },
    { renderer: {} },
    { release: 2 },
    { out: "" },
    { cacheFolder: undefined },
    { baseURL: "https://example.org" },
  ])("createBuilder refuses %j", async (wrong) => {
    await expect(createBuilder(source, { ...placeIn(tempFolder()), ...wrong })).rejects.toMatchObject(
      refusal(`^createBuilder: "${Object.keys(wrong)}`),
    );
  });

  test("undefined is the default, and a wrong run or clean touches nothing", async () => {
    const options = { ...placeIn(tempFolder()), layout: undefined, serverRules: undefined, minify: false };
    await expect(createBuilder({}, options)).rejects.toThrow("the source has no routes, render");
    const builder = await createBuilder(source, options);
    await expect(builder.run({ make: "/about" })).rejects.toMatchObject(refusal(/a list of routes/));
    expect(existsSync(options.out)).toBe(false);
    expect((await builder.run()).written).toEqual(["about.html"]);
    await expect(cleanBuild(options, { dryrun: true })).rejects.toMatchObject(refusal(/"dryrun"/));
    await expect(cleanBuild({ out: options.out })).rejects.toMatchObject(refusal(/"cacheFolder" is missing/));
    expect((await cleanBuild(options)).removed).toEqual(["about.html"]);
  });

  test("createRenderer refuses a missing folder and half a serialiser", async () => {
    await expect(createRenderer({})).rejects.toMatchObject(refusal(/"baseFolder" is missing/));
    const serialisers = { place: { write: String } };
    await expect(createRenderer({ baseFolder: ".", serialisers })).rejects.toThrow("write and read");
  });

  test("publish sends nothing under a wrong option", async () => {
    const options = { folder: tempFolder({ "index.html": "i" }), target: tempFolder() };
    const wrongs = [{ dry_run: true }, { force: "no" }, { confirm: true }, { env: 1 }, { target: undefined }];
    for (const wrong of wrongs)
      await expect(publish({ ...options, ...wrong })).rejects.toMatchObject(
        refusal(`"${Object.keys(wrong)}"`),
      );
    expect(listFiles(options.target)).toEqual([]);
    expect((await publish({ ...options, region: "", env: process.env })).actions).toHaveLength(1);
  });
});
