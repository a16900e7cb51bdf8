// Each kind of target on loopback, with a way to see and change its files that bypasses the code under test.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import S3rver from "s3rver";
import { onTestFinished } from "vitest";
import { selfSigned } from "../../../support/certificates.ts";
import { put, snapshot, tempFolder } from "../../../support/folders.ts";
import { missing, need, outputOf } from "../../../support/needs.ts";

export const RECORD = ".offprint-published.json";
const PYTHON = "/usr/bin/python3";
/** pyftpdlib has a TLS handler only where pyOpenSSL loads. */
const handler = (name, packages) =>
  need(
    `${packages} for ${PYTHON}`,
    () => outputOf(PYTHON, "-c", `from pyftpdlib.handlers import ${name}`) !== undefined,
  );
export const noFtp = missing(handler("FTPHandler", "pyftpdlib"));
export const noFtps = noFtp || missing("openssl", handler("TLS_FTPHandler, TLS_DTPHandler", "pyOpenSSL"));

export async function siteAt(place) {
  const { [RECORD]: _record, ...files } = await place.all();
  return files;
}

function onDisk(root, options) {
  return { root, options, all: async () => snapshot(root), put: async (path, text) => put(root, path, text) };
}

export async function folderPlace() {
  const root = join(tempFolder(), "www");
  mkdirSync(root);
  return onDisk(root, { target: root });
}

export async function ftpPlace({ secure = false, permissions = "elradfmw", altNames = "IP:127.0.0.1" } = {}) {
  const home = tempFolder();
  const env = { OFFPRINT_FTP_USER: "uploader", OFFPRINT_FTP_PASSWORD: "pä55 w0rd" };
  const { cert: caFile, key } = secure ? selfSigned("test", altNames) : {};
  const script = join(import.meta.dirname, "ftp-server.py");
  const server = spawn(PYTHON, [script, home, permissions, ...(caFile ? [caFile, key] : [])], {
    env: { ...env, PYTHONUTF8: "1" },
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void server.kill("SIGKILL"));
  const port = Number(String(await once(server.stdout, "data")));
  let printed = "";
  server.stdout.on("data", (data) => {
    printed += data;
  });
  const serverNames = () => printed.split("\n").filter(Boolean);
  mkdirSync(join(home, "my site"));
  const target = `${secure ? "ftps" : "ftp"}://127.0.0.1:${port}/my%20site`;
  return { ...onDisk(join(home, "my site"), { target, env, caFile }), server, serverNames };
}

export async function s3Place() {
  const server = new S3rver({
    address: "127.0.0.1",
    port: 0,
    silent: true,
    directory: tempFolder(),
    configureBuckets: [{ name: "bucket" }],
  });
  const endpoint = `http://127.0.0.1:${(await server.run()).port}`;
  onTestFinished(() => {
    server.httpServer.closeAllConnections();
    return server.close();
  });
  const url = (path) => `${endpoint}/bucket/www/${path.split("/").map(encodeURIComponent).join("/")}`;
  const env = { AWS_ACCESS_KEY_ID: "S3RVER", AWS_SECRET_ACCESS_KEY: "S3RVER" };
  return {
    options: { target: "s3://bucket/www/", endpoint, env },
    url,
    put: (path, body) => fetch(url(path), { method: "PUT", body }),
    async all() {
      const listing = await (await fetch(`${endpoint}/bucket`)).text();
      const files = {};
      for (const [, key] of listing.matchAll(/<Key>www\/(.*?)<\/Key>/g)) {
        const path = key.replace(/&#x(\w+);/g, (_, hex) => String.fromCodePoint(Number.parseInt(hex, 16)));
        files[path] = await (await fetch(url(path))).text();
      }
      return files;
    },
  };
}

/** The address of a loopback server that answers with `handler`. */
export async function httpServer(handler) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

export const places = [
  { kind: "folder", start: folderPlace, skip: false },
  { kind: "S3", start: s3Place, skip: false },
  { kind: "FTP", start: ftpPlace, skip: noFtp },
  { kind: "FTPS", start: () => ftpPlace({ secure: true }), skip: noFtps },
];

export const pages = (count, text = "page") =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`p/${n}.html`, `${text} ${n}`]));
export const listed = (report) => report.actions.map(({ kind, path }) => `${kind} ${path}`);
export const faults = (report) => report.problems.map(({ item, code }) => `${code} ${item}`);
