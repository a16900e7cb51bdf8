import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { createServer } from "../../../host-cms/web/server.ts";
import { installPackage } from "../../support/application.ts";
import { offprint } from "../../support/cli.ts";
import { tempFolder } from "../../support/folders.ts";
import { forEachRelease } from "../../support/releases.ts";
import { testSite } from "../../support/site.ts";

forEachRelease(({ lacks, json, unpack }) => {
  const skip = lacks("surface.json");

  test.skipIf(skip)("its commands are there, with their flags", async () => {
    const dir = tempFolder();
    for (const [command, flags] of Object.entries(json("surface.json").commands)) {
      const { stdout } = await offprint(dir, [...command.split(" ").filter(Boolean), "--help"]);
      // An unknown command would get the help of the one above it.
      expect(stdout).toMatch(new RegExp(`^Usage: ${`offprint ${command}`.trim()}[ |]`));
      expect(stdout.match(/(?<=^ {2}(?:-\w, )?)--[\w-]+/gm), command).toEqual(expect.arrayContaining(flags));
    }
  });

  test.skipIf(skip)("its entry points give their names", async () => {
    const node = installPackage(tempFolder());
    for (const [entry, names] of Object.entries(json("surface.json").exports)) {
      const script = `console.log(JSON.stringify(Object.keys(await import("${entry}"))))`;
      expect(JSON.parse(await node("--input-type=module", "-e", script)), entry).toEqual(
        expect.arrayContaining(names),
      );
    }
  });

  test.skipIf(skip)("its routes are served, and described", async () => {
    const { site } = await testSite();
    const server = await createServer(site, site);
    onTestFinished(() => server.close());
    const { paths } = (await server.app.inject("/api/openapi.json")).json();
    for (const [path, methods] of Object.entries(json("surface.json").routes)) {
      expect(Object.keys(paths[path] ?? {}), path).toEqual(expect.arrayContaining(methods));
      const url = path.replace(/\{(\w+)\}/g, ":$1");
      for (const method of methods)
        expect(server.app.hasRoute({ method: method.toUpperCase(), url }), `${method} ${path}`).toBe(true);
    }
  });

  test.skipIf(lacks("typeorm-app.tar.gz"))(
    "its TypeORM application goes on with its database and archive",
    async () => {
      const dir = unpack("typeorm-app.tar.gz");
      const node = installPackage(dir);
      const page = () => readFileSync(join(dir, "archive/hello.htm"), "utf8");
      const [[identity], [, text]] = [/urn:uuid:[\w-]+/.exec(page()), /<p>(.*)<\/p>/.exec(page())];
      // Each run adds a "!" to the post through its file.
      for (const marks of ["!", "!!"]) {
        const rows = [
          { id: 1, headline: "Hello", content: `<p>${text}${marks}</p>`, slug: "hello", live: true },
        ];
        expect(JSON.parse(await node("app.js"))).toEqual({ rows, steps: 1, reports: 0, conflicts: 0 });
      }
      expect(page()).toContain(identity);
    },
  );
});
