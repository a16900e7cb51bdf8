import { expect, test } from "vitest";
import { publish } from "../../../../plugin/static-site/public.ts";
import { bucketUrl } from "../../../../plugin/static-site/publish/s3-target.ts";
import { tempFolder } from "../../../support/folders.ts";
import { faults, ftpPlace, httpServer, noFtp, noFtps, s3Place, siteAt } from "./targets.ts";

const site = { "index.html": "i" };
const env = {
  AWS_ACCESS_KEY_ID: "key-id",
  AWS_SECRET_ACCESS_KEY: "key-secret",
  AWS_SESSION_TOKEN: "key-token",
};
const toS3 = (endpoint, more = {}) =>
  publish({ target: "s3://b", endpoint, env, folder: tempFolder(site), ...more });

test("S3 objects get content types, with a charset only where it is true", async () => {
  const place = await s3Place();
  const files = {
    "a.html": ["é", "text/html; charset=utf-8"],
    "latin.html": [Buffer.from("é", "latin1"), "text/html"],
    "a.css": ["a{}", "text/css; charset=utf-8"],
    "a.js": ["1", "text/javascript; charset=utf-8"],
    "A.PNG": ["x", "image/png"],
    "a.svg": ["<svg/>", "image/svg+xml"],
    "feed.xml": ["<feed/>", "application/xml"],
    CNAME: ["x", "text/plain; charset=utf-8"],
    "a.unheard": ["x", "application/octet-stream"],
  };
  const folder = tempFolder(Object.fromEntries(Object.entries(files).map(([path, [body]]) => [path, body])));
  await publish({ ...place.options, folder });
  for (const [path, [, type]] of Object.entries(files)) {
    expect((await fetch(place.url(path))).headers.get("content-type"), path).toBe(type);
  }
});

test("S3: names a missing bucket and wrong keys", async () => {
  const options = { ...(await s3Place()).options, folder: tempFolder(site) };
  await expect(publish({ ...options, target: "s3://absent", dryRun: true })).rejects.toThrow("NoSuchBucket");
  await expect(publish({ ...options, env })).rejects.toThrow(/403 InvalidAccessKeyId.*Check the keys/);
});

test("S3: sends nothing without keys", async () => {
  let requests = 0;
  const endpoint = await httpServer((_request, response) => response.end(String(++requests)));
  await expect(toS3(endpoint, { env: {} })).rejects.toThrow("Set AWS_ACCESS_KEY_ID");
  expect(requests).toBe(0);
});

test("S3: tells a caller who passed no environment to pass it", async () => {
  const endpoint = await httpServer((_request, response) => response.end());
  await expect(toS3(endpoint, { env: undefined })).rejects.toThrow('Then pass it as "env".');
});

test("S3: assumes no location", () => {
  expect(() => bucketUrl("b")).toThrow("location is not known");
  expect(bucketUrl("b", undefined, "eu-west-1")).toBe("https://b.s3.eu-west-1.amazonaws.com");
  expect(bucketUrl("b.c", undefined, "eu-west-1")).toBe("https://s3.eu-west-1.amazonaws.com/b.c");
});

test("S3: signs the session token, and strikes credentials from what the service says", async () => {
  const endpoint = await httpServer(({ headers }, response) => {
    response
      .writeHead(403)
      .end(`<Message>${headers.authorization} ${headers["x-amz-security-token"]}</Message>`);
  });
  const { message } = await toS3(endpoint).catch((error) => error);
  expect(message).toMatch(/Credential=\*\*\*.*SignedHeaders=\S*x-amz-security-token/);
  expect(message).not.toContain("key-");
});

test("S3: follows no redirect, and tries again when the service is busy", async () => {
  let requests = 0;
  const busy = await httpServer(({ method }, response) => {
    response.writeHead(++requests === 2 ? 503 : method === "GET" ? 404 : 200).end();
  });
  await expect(
    toS3(await httpServer((_, response) => response.writeHead(307, { location: busy }).end())),
  ).rejects.toThrow("307");
  expect(requests).toBe(0);
  expect(await toS3(busy)).toMatchObject({ actions: [{ path: "index.html" }], problems: [] });
});

test.skipIf(noFtp)(
  "FTP: says what to do about a missing or wrong login, and about a server without TLS",
  async () => {
    const options = { ...(await ftpPlace()).options, folder: tempFolder(site) };
    await expect(publish({ ...options, env: {} })).rejects.toThrow("Set OFFPRINT_FTP_USER");
    const wrong = { ...options.env, OFFPRINT_FTP_PASSWORD: "hunter2" };
    await expect(publish({ ...options, env: wrong })).rejects.toThrow(/^(?!.*hunter2).*login was refused/);
    await expect(publish({ ...options, target: options.target.replace("ftp", "ftps") })).rejects.toThrow(
      "ftps://",
    );
  },
);

test.skipIf(noFtp)("FTP: works where renaming is forbidden, and goes on past a refused file", async () => {
  const place = await ftpPlace({ permissions: "elradmw" });
  await place.put("a.css/theirs", "t");
  const report = await publish({ ...place.options, folder: tempFolder({ ...site, "a.css": "a" }) });
  expect(faults(report)).toEqual(["publish-refused a.css"]);
  expect(await siteAt(place)).toEqual({ ...site, "a.css/theirs": "t" });
});

test.skipIf(noFtps)("FTPS: refuses a certificate that it does not trust", async () => {
  const place = await ftpPlace({ secure: true });
  const publishing = publish({ ...place.options, caFile: undefined, folder: tempFolder(site) });
  await expect(publishing).rejects.toMatchObject({ code: "publish-certificate" });
  expect(await place.all()).toEqual({});
});

test.skipIf(noFtps)("FTPS: goes on past a run of refused files", async () => {
  const place = await ftpPlace({ secure: true });
  await place.put("css", "a file in the way");
  const folder = tempFolder({ ...site, "css/a.css": "a", "css/b.css": "b", "css/c.css": "c" });
  expect((await publish({ ...place.options, folder })).problems).toMatchObject(
    Array(3).fill({ code: "publish-refused" }),
  );
  expect(await siteAt(place)).toEqual({ ...site, css: "a file in the way" });
});

test.skipIf(noFtps).each([
  ["localhost", "DNS:localhost", "localhost"],
  ["127.0.0.1", "IP:127.0.0.1", "none"],
])(
  "FTPS: to %s, the control and data connections send the right server name",
  async (host, altNames, name) => {
    const place = await ftpPlace({ secure: true, altNames });
    const target = place.options.target.replace("127.0.0.1", host);
    await publish({ ...place.options, target, folder: tempFolder(site) });
    expect(await siteAt(place)).toEqual(site);
    await expect.poll(() => place.serverNames().length).toBeGreaterThan(1);
    expect(new Set(place.serverNames())).toEqual(new Set([name]));
  },
);

test.skipIf(noFtps)("FTPS: a certificate for another name is not blamed on the CA file", async () => {
  const { options } = await ftpPlace({ secure: true, altNames: "DNS:ftp.example.org" });
  await expect(publish({ ...options, folder: tempFolder(site) })).rejects.toThrow("Use a host name that");
});
