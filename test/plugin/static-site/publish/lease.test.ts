import { expect, test } from "vitest";
import { publish } from "../../../../plugin/static-site/public.ts";
import { LEASE_FILE } from "../../../../plugin/static-site/publish/lease.ts";
import { tempFolder } from "../../../support/folders.ts";
import { folderPlace, pages, places, siteAt } from "./targets.ts";

for (const { kind, start, skip } of places) {
  test.skipIf(skip)(`${kind}: a publish that starts during another is refused`, async () => {
    const place = await start();
    const second = { ...place.options, folder: tempFolder(pages(6, "second")) };
    const refusals = [];
    const onProgress = () => {
      if (refusals.length === 0) refusals.push(publish(second).catch((error) => error));
    };
    await publish({ ...place.options, folder: tempFolder(pages(60, "first")), onProgress });
    expect(await refusals[0]).toMatchObject({ code: "publish-busy" });
    expect(await siteAt(place)).toEqual(pages(60, "first"));
  });
}

test("a publish that waited for an answer does not act on what it saw before", async () => {
  const place = await folderPlace();
  const send = (files, more = {}) => publish({ ...place.options, folder: tempFolder(files), ...more });
  await send(pages(30));
  const confirm = async () => Boolean(await send(pages(31, "newer")));
  await expect(send(pages(1), { confirm })).rejects.toMatchObject({ code: "publish-busy" });
  expect(await siteAt(place)).toEqual(pages(31, "newer"));
});

test("another machine's lease holds until it runs out", async () => {
  const place = await folderPlace();
  const options = { ...place.options, folder: tempFolder(pages(2)) };
  const leave = (until) =>
    place.put(LEASE_FILE, JSON.stringify({ token: "t", machine: "other", pid: 1, until }));
  await leave(Date.now() + 200_000);
  await expect(publish(options)).rejects.toThrow(/another publish.*remove \.offprint-publishing\.json/);
  expect((await publish({ ...options, dryRun: true })).actions).toHaveLength(2);
  await leave(Date.now() - 1);
  await publish(options);
  expect(await siteAt(place)).toEqual(pages(2));
});
