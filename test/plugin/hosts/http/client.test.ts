import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { inspect } from "node:util";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { HttpClient } from "../../../../plugin/hosts/http/index.ts";
import { listFiles, tempFolder } from "../../../support/folders.ts";

async function serve(handle) {
  const seen = [];
  const server = createServer((request, response) => {
    seen.push(request);
    handle(response, request, seen.length);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address();
  return { url: `http://127.0.0.1:${port}`, port, seen };
}

function client(options) {
  const http = new HttpClient(options);
  onTestFinished(() => http.close());
  return http;
}

const redirect = (response, location) => response.writeHead(302, { location }).end();
const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

test("credentials go to their origin alone, also across redirects", async () => {
  const other = await serve((response) => response.end("there"));
  const own = await serve((response, { url }) =>
    redirect(response, url === "/a" ? "/b" : other.url.replace("//", "//x:y@")),
  );
  const http = client({ credentials: { origin: own.url, authorization: () => "Basic secret" } });
  expect(String((await http.request(`${own.url}/a`)).body)).toBe("there");
  await http.request(`${own.url}/b`, { anonymous: true });
  expect(own.seen.map(({ headers }) => headers.authorization)).toEqual([
    "Basic secret",
    "Basic secret",
    undefined,
  ]);
  expect(other.seen.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
});

test("redirects are capped, stay on the web, and are not followed by a write", async () => {
  const { url, seen } = await serve((response, request) =>
    redirect(response, request.url === "/ftp" ? "ftp://127.0.0.1/" : "/"),
  );
  const http = client({ maxRedirects: 2 });
  expect((await failure(http.request(url, { method: "POST", body: "x" }))).code).toBe("http-redirect");
  expect(seen).toHaveLength(1);
  expect((await failure(http.request(url))).message).toMatch(/more than 2 times/);
  expect((await failure(http.request(`${url}/ftp`))).code).toBe("http-bad-url");
});

test.each([
  ["gzip", gzipSync],
  ["br", brotliCompressSync],
])("%s is unpacked, and capped by its unpacked size", async (name, pack) => {
  const { url } = await serve((response) =>
    response.writeHead(200, { "content-encoding": name }).end(pack("a".repeat(5000))),
  );
  expect((await client().request(url)).body).toHaveLength(5000);
  expect((await failure(client().request(url, { maxBytes: 1000 }))).code).toBe("http-too-large");
});

test("Retry-After is waited for, unless it is too long or a write may have arrived", async () => {
  const waits = [];
  const http = client({ sleep: async (ms) => void waits.push(ms) });
  const busy = await serve((response, _, count) =>
    response.writeHead(count < 3 ? 429 : 200, { "retry-after": "7" }).end(),
  );
  expect((await http.request(busy.url, { method: "POST" })).status).toBe(200);
  expect(waits).toEqual([7000, 7000]);
  const down = await serve((response, { url }) =>
    response.writeHead(503, { "retry-after": url.slice(1) }).end(),
  );
  expect((await failure(http.request(`${down.url}/600`))).message).toMatch(/maintenance.*in 600 s/);
  expect((await failure(http.request(`${down.url}/1`, { method: "POST" }))).code).toBe("http-busy");
  expect(down.seen).toHaveLength(2);
});

test("silence is a timeout, before the headers and after, and the error holds no secret", async () => {
  const { url } = await serve((response, request) => request.url === "/half" && response.write("half"));
  const http = client({ timeoutMs: 50, credentials: { origin: url, authorization: "Basic secret" } });
  for (const path of ["/?key=secret", "/half"]) {
    const error = await failure(http.request(url + path));
    expect(error.code).toBe("http-timeout");
    expect(inspect(error, { depth: 9 })).not.toContain("secret");
  }
});

test("a download appears whole or not at all", async () => {
  const { url } = await serve((response, request) => {
    if (request.url === "/cut")
      response.writeHead(200, { "content-length": 99 }).write("abc", () => response.destroy());
    else response.writeHead(request.url === "/gone" ? 404 : 200).end("abc");
  });
  const [folder, http] = [tempFolder(), client()];
  expect(await http.download(url, join(folder, "a/b.txt"))).toMatchObject({
    size: 3,
    sha256: expect.stringMatching(/^ba7816bf/),
  });
  expect((await failure(http.download(`${url}/cut`, join(folder, "c")))).code).toBe("http-cut-off");
  expect((await failure(http.download(`${url}/gone`, join(folder, "d")))).status).toBe(404);
  expect((await failure(http.download(url, join(folder, "e"), { maxBytes: 2 }))).code).toBe("http-too-large");
  expect(listFiles(folder)).toEqual(["a/b.txt"]);
  expect(readFileSync(join(folder, "a/b.txt"), "utf8")).toBe("abc");
});

test("each hop's address is checked before it is contacted, by name or in numbers", async () => {
  const inner = await serve((response) => response.end());
  const outer = await serve((response, { url }) =>
    redirect(response, `http://${url.slice(1)}:${inner.port}/`),
  );
  const http = client({
    lookup: (_name, _options, done) => done(null, [{ address: "127.0.0.1", family: 4 }]),
    allowAddress: (address, url) => address === "127.0.0.1" && url.hostname === "outer.test",
  });
  for (const host of ["inner.test", "127.0.0.1"])
    expect((await failure(http.request(`http://outer.test:${outer.port}/${host}`))).code).toBe(
      "http-address-refused",
    );
  expect([outer.seen.length, inner.seen.length]).toEqual([2, 0]);
});

test("few requests run at once", async () => {
  let [open, most] = [0, 0];
  const { url } = await serve((response) => {
    most = Math.max(most, ++open);
    setImmediate(() => response.end(String(open--)));
  });
  const http = client({ concurrency: 2 });
  expect(await Promise.all(Array.from({ length: 12 }, () => http.request(url)))).toHaveLength(12);
  expect(most).toBeLessThanOrEqual(2);
});
