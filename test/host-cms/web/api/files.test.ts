import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../../../support/folders.ts";
import { startServer, TOKEN } from "../../../support/server.ts";

test("an upload stays in files/, and is served in a sandbox", async () => {
  const dir = tempFolder();
  const { get } = await startServer(dir);
  const file = (path) => readFileSync(join(dir, "archive", path), "utf8");
  const form = new FormData();
  form.set("file", new Blob(["<script>run()</script>"]), "../page.html");
  const upload = JSON.parse(
    (await get("/api/files", { method: "POST", body: form, headers: { authorization: `Bearer ${TOKEN}` } }))
      .text,
  );
  expect([upload.url, file("files/page.html")]).toEqual(["/files/page.html", "<script>run()</script>"]);
  expect((await get(upload.url)).headers.get("content-security-policy")).toContain("sandbox");
});

test("of two files in one request, the second gets a warning", async () => {
  const { get } = await startServer(tempFolder());
  const body = new FormData();
  for (const name of ["one.txt", "two.txt"]) body.append("file", new Blob([name]), name);
  const { text } = await get("/api/files", {
    method: "POST",
    body,
    headers: { authorization: `Bearer ${TOKEN}` },
  });
  expect(JSON.parse(text)).toMatchObject({ path: "one.txt", warnings: [expect.stringContaining("two.txt")] });
});
