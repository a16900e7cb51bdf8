import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DataSource, EntitySchema } from "typeorm";
import { onTestFinished } from "vitest";
import { typeOrmHost } from "../../../../plugin/hosts/typeorm/index.ts";
import { Offprint } from "../../../../plugin/index.ts";
import { listContent, tempFolder } from "../../../support/folders.ts";
import { noPostgres, tempDatabase } from "../../../support/postgres.ts";

/** The databases to run on, for `describe.each`. */
export const DATABASES = noPostgres() ? ["sqlite"] : ["sqlite", "postgres"];

/** An application's entity that knows nothing of Offprint: no uuid, revision or trash. */
export function postEntity(columns = {}, options = {}) {
  return new EntitySchema({
    name: "Post",
    columns: {
      id: { type: Number, primary: true, generated: true },
      headline: { type: String },
      slug: { type: String, unique: true },
      content: { type: "text", default: "" },
      live: { type: Boolean, default: true },
      tags: { type: "simple-array", default: "" },
      views: { type: Number, default: 0 },
      ...columns,
    },
    ...options,
  });
}

export const MAPPING = {
  entity: "Post",
  type: "post",
  title: "headline",
  alias: "slug",
  body: "content",
  status: "live",
  terms: { tags: "tags" },
};

export async function openBlog(database, entities = [postEntity()]) {
  const place =
    database === "postgres" ? { url: await tempDatabase() } : { database: join(tempFolder(), "blog.sqlite") };
  return new DataSource({ type: database, ...place, entities, synchronize: true }).initialize();
}

/** A blog with the plugin attached, closed when the test ends. */
export async function mirroredBlog(
  database,
  { entities, mappings = [MAPPING], mode = "newer", subscribers = [] } = {},
) {
  const folder = tempFolder();
  const source = await openBlog(database, entities);
  onTestFinished(() => source.destroy());
  source.subscribers.push(...subscribers);
  const problems = [];
  const host = await typeOrmHost(source, mappings, { onProblem: (problem) => problems.push(problem) });
  const offprint = await Offprint.attach(host, { folder, mode });
  onTestFinished(async () => {
    await offprint.close();
    await host.close();
  });
  const path = (file) => join(folder, file);
  const read = (file) => readFileSync(path(file), "utf8");
  return {
    ...{ source, host, offprint, problems, path, read },
    posts: source.getRepository("Post"),
    edit: (file, from, to) => writeFileSync(path(file), read(file).replace(from, to)),
    /** The page files, once all that is committed has been mirrored. */
    async pages() {
      await host.settled();
      return listContent(folder);
    },
  };
}
