import { expect, test } from "vitest";
import { s3Place, siteAt } from "../../plugin/static-site/publish/targets.ts";
import { offprint } from "../../support/cli.ts";
import { snapshot, tempFolder } from "../../support/folders.ts";
import { commandSite } from "./support.ts";

test("publish sends the build to the target in the settings, and holds back a mass deletion", async () => {
  const place = await s3Place();
  const { target, endpoint, env } = place.options;
  const site = await commandSite({ publishTarget: target, publishEndpoint: endpoint });
  const publish = (...args) => offprint(site.dir, ["publish", ...args], { env });
  expect(await publish()).toMatchObject({ code: 2, stderr: expect.stringContaining("Build the site first") });
  const { results } = await site.nodes.saveMany(Array.from({ length: 25 }, (_, n) => ({ title: `T${n}` })));
  await site.run("build");
  expect((await publish("--dry-run")).stdout).toMatch(/^add +node\/1\.html$/m);
  expect(await place.all()).toEqual({});
  expect((await publish()).code).toBe(0);
  const { ".offprint-build": _, ...built } = snapshot(site.out);
  expect(await siteAt(place)).toEqual(built);

  await site.nodes.trash(results.map(({ node }) => node.id));
  await site.run("build");
  expect(await publish()).toMatchObject({ code: 1, stderr: expect.stringContaining("--confirm-deletes") });
  expect(await siteAt(place)).toHaveProperty(["node/1.html"]);
  expect((await publish("--confirm-deletes")).code).toBe(0);
  expect(await siteAt(place)).not.toHaveProperty(["node/1.html"]);

  const folder = tempFolder();
  expect((await site.json("publish", folder)).actions).toHaveLength(7);
});
