import { once } from "node:events";
import { connect, createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { publish } from "../../../../plugin/static-site/public.ts";
import { retryAfterMs, retryDelay, ServerBusyError } from "../../../../plugin/static-site/publish/retry.ts";
import { tempFolder } from "../../../support/folders.ts";
import { faults, ftpPlace, httpServer, noFtp, siteAt } from "./targets.ts";

const site = { "index.html": "i" };

/** Publishes to an S3 that answers the first `times` uploads of the page with an error. */
async function publishThrough(status, code, times) {
  const uploads = [];
  const endpoint = await httpServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    if (request.method === "PUT" && request.url.endsWith("/index.html") && uploads.push(body) <= times)
      return response.writeHead(status).end(`<Error><Code>${code}</Code><Message>No.</Message></Error>`);
    response.writeHead(request.method === "GET" ? 404 : 200).end();
  });
  const env = { AWS_ACCESS_KEY_ID: "key-id", AWS_SECRET_ACCESS_KEY: "key-secret" };
  const report = await publish({ target: "s3://b", endpoint, env, folder: tempFolder(site) });
  return { uploads, faults: faults(report) };
}

test.each([
  [503, "SlowDown", 4],
  [400, "RequestTimeout", 2],
  [409, "OperationAborted", 1],
  [408, "", 1],
  [429, "", 1],
  [500, "InternalError", 1],
])("S3: a page gets through after %i %s, %i in a row", async (status, code, times) => {
  expect(await publishThrough(status, code, times)).toEqual({
    uploads: Array(times + 1).fill("i"),
    faults: [],
  });
});

test.each([
  [400, "InvalidArgument"],
  [403, "AccessDenied"],
  [501, "NotImplemented"],
])("S3: %i %s is final", async (status, code) => {
  expect(await publishThrough(status, code, 1)).toEqual({
    uploads: ["i"],
    faults: ["publish-refused index.html"],
  });
});

test("a busy server is waited for ever longer, for a quarter of a minute at least, and not for ever", () => {
  const delays = [0, 1, 2, 3, 4, 5].map((retries) => retryDelay(new ServerBusyError("busy"), retries));
  expect(delays).toEqual(delays.toSorted((a, b) => a - b));
  expect(delays.reduce((sum, delay) => sum + delay)).toBeGreaterThanOrEqual(15_750);
  expect(retryDelay(new ServerBusyError("busy"), delays.length)).toBeUndefined();
});

test.each([
  ["2", 2000],
  ["3600", 20_000],
  ["Fri, 01 Jan 2999 00:00:00 GMT", 20_000],
])("Retry-After: %s makes the wait %i ms", (header, delay) => {
  expect(retryDelay(new ServerBusyError("busy", retryAfterMs(header)), 0)).toBe(delay);
});

test.each([null, "soon", "Mon, 01 Jan 2001 00:00:00 GMT"])(
  "Retry-After: %s leaves the usual wait",
  (header) => {
    const delay = retryDelay(new ServerBusyError("busy", retryAfterMs(header)), 0);
    expect(delay >= 250 && delay <= 500).toBe(true);
  },
);

test.skipIf(noFtp)("FTP: waits for a server that has too many connections", async () => {
  const place = await ftpPlace();
  const target = new URL(place.options.target);
  const [port, sockets] = [Number(target.port), []];
  const front = createServer((socket) => {
    socket.on("error", () => {});
    if (sockets.push(socket) <= 3) return socket.end("421 Too many connections.\r\n");
    socket.pipe(connect(port, "127.0.0.1").on("error", () => {})).pipe(socket);
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void front.close());
  await once(front, "listening");
  target.port = front.address().port;
  await publish({ ...place.options, target: target.href, folder: tempFolder(site) });
  expect(await siteAt(place)).toEqual(site);
});
