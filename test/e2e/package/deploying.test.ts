import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, renameSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { eventually, healthOf, startServers } from "../../host-cms/database/postgres/servers.ts";
import { put, tempFolder } from "../../support/folders.ts";
import { missing, need, outputOf, which } from "../../support/needs.ts";
import { freePort, noCluster, privateCluster } from "../../support/postgres.ts";
import { startServer, TOKEN } from "../../support/server.ts";
import { exampleIn } from "./examples.ts";

test("a save that has begun is finished at SIGTERM", async () => {
  const dir = tempFolder();
  const server = await startServer(dir);
  const headers = { authorization: `Bearer ${TOKEN}`, expect: "100-continue", connection: "keep-alive" };
  const request = http.request(`${server.url}/api/nodes`, { method: "POST", headers });
  await once(request, "continue");
  const exit = server.stop();
  await eventually(() => expect(server.output()).toContain("Shutting down."));
  const [response] = await once(request.end('{"title": "Last", "alias": "last"}'), "response");
  expect(response.statusCode).toBe(201);
  expect(await exit).toBe(0);
  expect(readFileSync(join(dir, "archive/last.htm"), "utf8")).toContain("<h1>Last</h1>");
});

test("the log is JSON lines without secrets", async () => {
  const server = await startServer(tempFolder({ "offprint.json": '{"logRequests": true, "slip": 1}' }));
  await server.api("POST", "/nodes", { title: "Logged" });
  await server.stop();
  const log = server
    .log()
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  for (const line of log) expect(line).toMatchObject({ time: expect.any(Number), msg: expect.any(String) });
  expect(log).toContainEqual(
    expect.objectContaining({ level: "warn", msg: expect.stringContaining('"slip"') }),
  );
  expect(log).toContainEqual(expect.objectContaining({ level: "info", res: { statusCode: 201 } }));
  for (const secret of [TOKEN, server.password]) expect(server.log()).not.toContain(secret);
});

test.skipIf(noCluster())("/healthz follows the database and the archive", async () => {
  const [cluster, dir] = [await privateCluster(), tempFolder()];
  const [server] = await startServers(1, dir, cluster.url);
  const becomes = (health) => eventually(async () => expect(await healthOf(server)).toMatchObject(health));
  await server.api("POST", "/nodes", { title: "Still here", alias: "a" });
  await becomes({ status: "ok", database: "ok", archive: "ok", watching: true });

  await cluster.stop();
  await becomes({ status: "degraded", database: "unreachable", archive: "ok", watching: false });
  expect((await server.get("/a")).text).toContain("Still here");
  expect((await server.api("POST", "/nodes", { title: "No" })).status).toBe(503);
  renameSync(join(dir, "archive"), join(dir, "away"));
  await becomes({ status: "down", archive: "missing" });
  expect((await server.get("/healthz")).status).toBe(503);

  renameSync(join(dir, "away"), join(dir, "archive"));
  await cluster.start();
  await becomes({ status: "ok", watching: true });
  await cluster.stop();
  expect(await server.stop()).toBe(0);
  expect(server.output()).not.toContain(new URL(cluster.url).password);
});

const nginxProxy = need("nginx's ssl and proxy modules", () => {
  const build = outputOf("nginx", "-V");
  return build.includes("--with-http_ssl_module") && !build.includes("--without-http_proxy_module");
});

test.skipIf(missing("nginx", nginxProxy, "openssl"))(
  "the documented proxy serves the site and its login over TLS",
  async () => {
    const dir = tempFolder({ "offprint.json": exampleIn("deploying.md", "{\n") });
    const [server, port, home] = [await startServer(dir), await freePort(), tempFolder()];
    const [pem, key] = ["pem", "key"].map((ending) => join(home, `example.org.${ending}`));
    const subject = ["-subj", "/CN=example.org", "-pkeyopt", "ec_paramgen_curve:P-256"];
    execFileSync(
      "openssl",
      ["req", "-x509", "-newkey", "ec", "-nodes", ...subject, "-keyout", key, "-out", pem],
      { stdio: "ignore" },
    );
    const documented = exampleIn("deploying.md", "upstream")
      .replace("127.0.0.1:3000", new URL(server.url).host)
      .replace("listen 443", `listen 127.0.0.1:${port}`)
      .replaceAll("/etc/ssl", home);
    const scratch = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
      (name) => `${name}_temp_path ${name};`,
    );
    const config = `daemon off; master_process off; pid pid; events {} http { access_log off; ${scratch.join(" ")} ${documented} }`;
    put(home, "nginx.conf", config);
    const nginx = spawn(which("nginx"), ["-p", home, "-c", "nginx.conf", "-e", "stderr"], {
      stdio: "inherit",
    });
    onTestFinished(() => nginx.kill());

    const ask = async (path, headers = {}, body = undefined) => {
      const place = { host: "127.0.0.1", port, servername: "example.org", ca: readFileSync(pem), path };
      const method = body ? "POST" : "GET";
      const request = https.request({ ...place, method, headers: { host: "example.org", ...headers } });
      const [response] = await once(request.end(body), "response");
      return {
        status: response.statusCode,
        cookies: response.headers["set-cookie"],
        text: await text(response),
      };
    };
    await eventually(async () => expect((await ask("/healthz")).status).toBe(200));
    const large = JSON.stringify({ title: "Large", alias: "large", body: "word ".repeat(300_000) });
    expect((await ask("/api/nodes", { authorization: `Bearer ${TOKEN}` }, large)).status).toBe(201);
    expect((await ask("/sitemap.xml")).text).toContain("https://example.org/large");

    const page = await ask("/admin/login");
    const _csrf = /name="_csrf" value="([^"]*)"/.exec(page.text)[1];
    const headers = {
      cookie: page.cookies.map((cookie) => cookie.split(";")[0]).join("; "),
      origin: "https://example.org",
      "content-type": "application/x-www-form-urlencoded",
    };
    const form = new URLSearchParams({ _csrf, name: "admin", password: server.password });
    const { status, cookies } = await ask("/admin/login", headers, form.toString());
    expect(status).toBe(303);
    for (const cookie of cookies) expect(cookie).toContain("Secure");
  },
);
