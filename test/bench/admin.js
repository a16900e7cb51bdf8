// The admin pages on a large site, beside the same pages on a site of 1,000 nodes. See docs/performance.md.
//   npm run build && node test/bench/admin.js [NODES] [FOLDER]
// The sites are made in FOLDER, and kept for the next run.
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePort, median, offprint, timed, withServer } from "./measure.js";
import { pageOf, writeJsonLines } from "./pages.js";

const [large = "100000", kept] = process.argv.slice(2);
const { title, terms } = pageOf(500, 1000);
const PAGES = {
  "The content list": "/admin",
  "Its last page": "/admin?page=999999",
  "By status and type": "/admin?status=published&type=page",
  "By term": `/admin?term=${encodeURIComponent(terms.tags[0])}`,
  "By file state": "/admin?file=in-sync",
  "A search for one title": `/admin?q=${encodeURIComponent(title)}`,
  "A search for a word on most pages": `/admin?q=${title.split(" ")[0]}`,
  "The editor": "/admin/nodes/500",
  "The archive page": "/admin/archive",
};

async function logIn(url, password) {
  const cookiesOf = (response) =>
    response.headers
      .getSetCookie()
      .map((line) => line.split(";")[0])
      .join("; ");
  const form = await fetch(`${url}/admin/login`);
  const body = new URLSearchParams({
    name: "bench",
    password,
    _csrf: /name="_csrf" value="(.*?)"/.exec(await form.text())[1],
  });
  const headers = { cookie: cookiesOf(form) };
  return cookiesOf(await fetch(`${url}/admin/login`, { method: "POST", body, headers, redirect: "manual" }));
}

async function measure(root, count) {
  const site = join(root, String(count));
  if (!existsSync(site)) {
    writeJsonLines(`${site}.jsonl`, count);
    timed(offprint(site, "import", `${site}.jsonl`));
    timed(offprint(site, "user", "add", "bench"));
  }
  const password = /Password: (\S+)/.exec(timed(offprint(site, "user", "reset", "bench")).stdout)[1];
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  return withServer(offprint(site, "serve", "--port", String(port)), `${url}/healthz`, async () => {
    const options = { headers: { cookie: await logIn(url, password) }, redirect: "error" };
    const medians = [];
    for (const path of Object.values(PAGES)) {
      const times = [];
      for (let round = 0; round < 9; round++) {
        const start = performance.now();
        const response = await fetch(url + path, options);
        await response.text();
        if (!response.ok) throw new Error(`${path} got ${response.status}.`);
        times.push(performance.now() - start);
      }
      medians.push(median(times));
    }
    return medians;
  });
}

const root = kept ?? mkdtempSync(join(tmpdir(), "offprint-bench-"));
try {
  const [few, many] = [await measure(root, 1000), await measure(root, Number(large))];
  console.log(
    `| Page | ${Number(large).toLocaleString("en")} nodes | 1,000 nodes | Ratio |\n|---|---|---|---|`,
  );
  for (const [index, name] of Object.keys(PAGES).entries())
    console.log(
      `| ${name} | ${many[index].toFixed(0)} ms | ${few[index].toFixed(0)} ms | ${(many[index] / few[index]).toFixed(1)} |`,
    );
} finally {
  if (!kept) rmSync(root, { recursive: true, force: true });
}
