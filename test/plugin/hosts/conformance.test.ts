import { describe, expect, test } from "vitest";
import { createMirrorHost } from "../../../host-cms/features/mirror/host.ts";
import { openSite } from "../../../host-cms/features/site.ts";
import { conformance } from "../../../plugin/hosts/conformance/index.ts";
import { typeOrmHost } from "../../../plugin/hosts/typeorm/index.ts";
import { tempFolder } from "../../support/folders.ts";
import { tempDatabase } from "../../support/postgres.ts";
import { DATABASES, MAPPING, openBlog } from "./typeorm/blog.ts";

async function openCms(database) {
  const env = database === "postgres" ? { OFFPRINT_DATABASE_URL: await tempDatabase() } : {};
  const site = await openSite({ dir: tempFolder({ "offprint.json": '{"mirror": false}' }), env });
  return { host: createMirrorHost(site.db, site.nodes), close: site.close };
}

async function openAdapter(database) {
  const source = await openBlog(database);
  const host = await typeOrmHost(source, [MAPPING]);
  const posts = source.getRepository("Post");
  return {
    host,
    async edit(node, { title = node.title, body = node.body }) {
      const post = await posts.findOneByOrFail({ headline: node.title });
      await posts.save({ ...post, headline: title, content: body });
      await host.settled();
    },
    async close() {
      await host.close();
      await source.destroy();
    },
  };
}

for (const [name, open] of Object.entries({ "the CMS": openCms, "the TypeORM adapter": openAdapter })) {
  describe.each(DATABASES)(`${name} on %s`, (database) => {
    for (const check of conformance(() => open(database))) test(check.name, check.run);
  });
}

test.each([
  ["an earlier revision can be had", () => ({ revision: async () => undefined })],
  ["edits on both sides are merged", () => ({ revision: async () => undefined })],
  ["a save is written to its file", () => ({ attach: () => () => undefined })],
  ["the trash keeps a node, and a save brings it back", () => ({ trash: async () => undefined })],
  [
    "every part of a node is kept",
    (host) => ({
      save: (inputs, origin) =>
        host.save(
          inputs.map(({ fields, ...rest }) => rest),
          origin,
        ),
    }),
  ],
])("a faulty host fails: %s", async (name, fault) => {
  const checks = conformance(async () => {
    const subject = await openCms("sqlite");
    return { ...subject, host: { ...subject.host, ...fault(subject.host) } };
  });
  const run = checks.find((check) => check.name === name).run();
  await expect(run).rejects.toThrow();
});
