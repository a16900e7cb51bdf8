import { expect, test } from "vitest";
import { Downloads } from "../../../../plugin/hosts/wordpress/downloads.ts";

test("a server that is gone does not hold up the files of another", async () => {
  const [stored, problems] = [[], []];
  const receive = async (url, consume) => {
    if (url.includes("gone.invalid")) throw new Error("no server has this name.");
    return consume([], { headers: {} });
  };
  const options = {
    url: "https://blog.invalid",
    uploads: { find: () => undefined, store: async (path) => stored.push(path) },
    notes: new Map(),
    onProblem: (problem) => problems.push(problem),
  };
  const old = Array.from({ length: 30 }, (_, n) => ({
    url: `https://gone.invalid/${n}.png`,
    path: `${n}.png`,
  }));
  const downloads = new Downloads({ api: { http: { receive } }, options, media: { replaced: new Set() } });
  await downloads.fetchMissing([...old, { url: "https://blog.invalid/new.png", path: "new.png" }]);
  expect(stored).toEqual(["new.png"]);
  expect(problems.length).toBeLessThan(10);
});
