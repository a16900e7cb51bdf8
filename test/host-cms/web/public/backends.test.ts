import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { offprint } from "../../../support/cli.ts";
import { listFiles, tempFolder } from "../../../support/folders.ts";
import { startServer } from "../../../support/server.ts";
import { addSamplePages, editFile, eventually, expectPublicSite } from "../sample-site.ts";

test("when the database goes, the files serve the site, read-only", async () => {
  const dir = tempFolder({ "offprint.json": '{"pageSize": 2}' });
  const server = await startServer(dir);
  await addSamplePages(server);
  rmSync(join(dir, "data"), { recursive: true });
  await eventually(() => expect(server.output()).toContain("served from the archive"));
  await expectPublicSite(server);
  expect((await server.api("POST", "/nodes", { title: "Lost" })).status).toBe(503);
});

test("--archive-only serves the files and their edits, and writes nothing", async () => {
  const dir = tempFolder({ "offprint.json": '{"pageSize": 2}' });
  const server = await startServer(dir);
  await addSamplePages(server);
  await server.stop();
  rmSync(join(dir, "data"), { recursive: true });
  const before = listFiles(dir);
  const bare = await startServer(dir, ["--archive-only"]);
  await expectPublicSite(bare);
  editFile(dir, "소개/1.htm", "<p>text", "<p>edited");
  await eventually(async () => expect((await bare.get("/node/1")).text).toContain("<p>edited"));
  expect([(await bare.get("/healthz")).status, listFiles(dir)]).toEqual([200, before]);
});

test("--archive-only leads on from an imported site's old addresses, as the whole server does", async () => {
  const old = tempFolder({
    "About.html": '<title>About</title><h1>About</h1><p>Some words. <img src="img/logo.png" alt="Logo"></p>',
    "img/logo.png": "png",
  });
  const dir = tempFolder();
  await offprint(dir, ["import", old]);
  const answers = [];
  for (const flags of [[], ["--archive-only"]]) {
    const server = await startServer(dir, flags);
    const paths = ["/img/logo.png", "/IMG/Logo.png", "/about.html", "/About.html", "/img/other.png"];
    const replies = await Promise.all(paths.map((path) => server.get(path)));
    answers.push(replies.map(({ status, headers }) => `${status} ${headers.get("location")}`));
    await server.stop();
  }
  expect(answers[1]).toEqual(answers[0]);
  expect(answers[1][0]).toMatch(/^301 \/files\/.*logo.png$/);
});
