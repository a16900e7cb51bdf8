import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { offprint } from "../../../support/cli.ts";
import { put, tempFolder } from "../../../support/folders.ts";
import { startServer } from "../../../support/server.ts";

test("conflicts are listed and resolved by the API and the command line", async () => {
  const dir = tempFolder();
  const { api } = await startServer(dir, ["--mode", "aggressive"]);
  for (const alias of ["a", "b"]) {
    const { id } = (await api("POST", "/nodes", { title: "T", alias, body: "<p>base</p>" })).body;
    const buffer = readFileSync(join(dir, `archive/${alias}.htm`), "utf8");
    await api("PATCH", `/nodes/${id}`, { body: "<p>cms</p>" });
    put(dir, `archive/${alias}.htm`, buffer.replace("base", "file"));
    expect((await api("GET", `/nodes/${id}`)).body.html).toBe("<p>file</p>");
  }
  const versions = {
    base: { html: "<p>base</p>" },
    cms: { html: "<p>cms</p>" },
    file: { html: "<p>file</p>" },
  };
  expect((await api("GET", "/conflicts")).body.items).toMatchObject([{ id: 1, versions }, { id: 2 }]);
  expect(await offprint(dir, ["status"])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("conflict 2"),
  });
  expect((await offprint(dir, ["conflicts", "show", "2"])).stdout).toMatch(/base.*cms.*file/s);

  await api("POST", "/conflicts/1/resolve", { node: { body: "<p>both</p>" } });
  expect((await offprint(dir, ["conflicts", "resolve", "2", "--keep", "cms"])).code).toBe(0);
  expect((await api("GET", "/nodes")).body.items.map(({ html }) => html)).toEqual([
    "<p>both</p>",
    "<p>cms</p>",
  ]);
  expect([(await api("GET", "/conflicts")).body.items, (await offprint(dir, ["status"])).code]).toEqual([
    [],
    0,
  ]);
});
