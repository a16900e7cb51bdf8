import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { hashOf } from "../../../../plugin/core/index.ts";
import { publish } from "../../../../plugin/static-site/public.ts";
import { partialUploadName } from "../../../../plugin/static-site/publish/target.ts";
import { tempFolder } from "../../../support/folders.ts";
import { folderPlace, ftpPlace, listed, noFtp, pages, places, RECORD, siteAt } from "./targets.ts";

const root = join(import.meta.dirname, "../../../..");
let compiled = "";

// A process that can be killed cannot run TypeScript, and dist/ may be older than the source.
beforeAll(() => {
  compiled = mkdtempSync(join(tmpdir(), "offprint-"));
  symlinkSync(join(root, "node_modules"), join(compiled, "node_modules"));
  writeFileSync(join(compiled, "package.json"), '{"type": "module"}');
  const project = {
    extends: join(root, "tsconfig.json"),
    compilerOptions: { rootDir: root, outDir: compiled, noCheck: true },
    include: [join(root, "plugin/static-site/public.ts")],
  };
  writeFileSync(join(compiled, "tsconfig.json"), JSON.stringify(project));
  execFileSync(process.execPath, [join(root, "node_modules/typescript/bin/tsc"), "-p", compiled]);
  return () => rmSync(compiled, { recursive: true });
});

async function killedAfter(count, options) {
  const script = `
    import { publish } from "./plugin/static-site/public.js";
    const onProgress = ({ done }) => done === ${count} && process.kill(process.pid, "SIGKILL");
    await publish({ ...${JSON.stringify(options)}, confirm: () => true, onProgress });`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", script], {
    cwd: compiled,
    stdio: "inherit",
  });
  expect(await once(child, "exit")).toEqual([null, "SIGKILL"]);
}

for (const { kind, start, skip } of places) {
  test.skipIf(skip)(`${kind}: goes on after kill -9, in sending and in removing`, async () => {
    const place = await start();
    const whole = { ...place.options, folder: tempFolder(pages(60)) };
    await killedAfter(55, whole);
    expect((await publish(whole)).actions.length).toBeLessThanOrEqual(5);
    expect(await siteAt(place)).toEqual(pages(60));

    // What the killed run added is still ours to remove, and what it removed is sent again.
    await killedAfter(10, { ...place.options, folder: tempFolder({ "new.html": "n" }) });
    expect((await publish(whole)).problems).toEqual([]);
    expect(await siteAt(place)).toEqual(pages(60));
  });
}

test("clears a half-sent part away, and does not claim a file that it never got to", async () => {
  const place = await folderPlace();
  await place.put("a.html", "theirs");
  await place.put(partialUploadName("a.html"), "ou");
  await place.put(RECORD, JSON.stringify({ version: 1, files: {}, pending: { "a.html": hashOf("ours") } }));
  expect(listed(await publish({ ...place.options, folder: tempFolder({ "b.html": "b" }) }))).toEqual([
    "add b.html",
  ]);
  expect(await siteAt(place)).toEqual({ "a.html": "theirs", "b.html": "b" });
});

test.skipIf(noFtp)("stops, and says how far it got, when the server goes away", async () => {
  const place = await ftpPlace();
  const onProgress = ({ done }) => done === 2 && place.server.kill("SIGKILL");
  await expect(publish({ ...place.options, folder: tempFolder(pages(40)), onProgress })).rejects.toThrow(
    /stopped after 2 of the changes.*Publish again/,
  );
});
