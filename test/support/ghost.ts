import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { missing, need } from "./needs.ts";
import { freePort } from "./postgres.ts";

const CACHE = process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache");
const PROGRAM = process.env.OFFPRINT_TEST_GHOST ?? join(CACHE, "offprint-tests/ghost");
const SQLITE = "node_modules/sqlite3/build/Release/node_sqlite3.node";

/** For `test.skipIf(noGhost())`, on tests that call `startGhost`. */
export function noGhost() {
  return missing(need("Ghost (run .ci/ghost)", () => existsSync(join(PROGRAM, "installed"))));
}

function configure(folder, url) {
  // Ghost looks for its own files under this name.
  symlinkSync(PROGRAM, join(folder, "current"));
  const content = join(folder, "content");
  cpSync(join(PROGRAM, "content"), content, { recursive: true });
  if (!existsSync(join(PROGRAM, SQLITE)))
    cpSync(join(import.meta.dirname, "../..", SQLITE), join(PROGRAM, SQLITE));
  const config = {
    url,
    server: { host: "127.0.0.1", port: Number(new URL(url).port) },
    database: { client: "sqlite3", connection: { filename: join(content, "data/ghost.db") } },
    paths: { contentPath: content },
    logging: { transports: ["stdout"] },
    privacy: { useTinfoil: true },
    mail: { transport: "stub" },
    sendWelcomeEmail: false,
    security: { staffDeviceVerification: false },
    backgroundJobs: { emailAnalytics: false },
  };
  writeFileSync(join(folder, "config.production.json"), JSON.stringify(config));
}

/** Calls Ghost's Admin API as its own editor does, with a session. A `FormData` is sent as an upload. */
function adminSession(url) {
  let cookie = "";
  return async (method, path, body = undefined) => {
    const isJson = !(body instanceof FormData);
    const response = await fetch(`${url}/ghost/api/admin/${path}`, {
      method,
      headers: { origin: url, cookie, ...(isJson && { "content-type": "application/json" }) },
      body: isJson ? JSON.stringify(body) : body,
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path}: ${text}`);
    cookie ||= response.headers.getSetCookie()[0]?.split(";")[0] ?? "";
    return text.startsWith("{") ? JSON.parse(text) : undefined;
  };
}

/** A real, new Ghost on loopback, with an owner and the Admin API key of an integration. Call `stop`. */
export async function startGhost() {
  const folder = mkdtempSync(join(tmpdir(), "offprint-ghost-"));
  const url = `http://127.0.0.1:${await freePort()}`;
  configure(folder, url);
  const args = ["--require", join(import.meta.dirname, "ghost-offline.cjs"), join(PROGRAM, "index.js")];
  const child = spawn(process.execPath, args, {
    cwd: folder,
    env: { ...process.env, NODE_ENV: "production" },
  });
  const exited = once(child, "exit");
  const stop = async () => {
    child.kill("SIGKILL");
    await exited;
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  try {
    let output = "";
    await new Promise((resolve, reject) => {
      for (const stream of [child.stdout, child.stderr]) {
        stream.on("data", (data) => {
          output += data;
          if (output.includes("Ghost booted")) resolve();
        });
      }
      exited.then(() => reject(new Error(`Ghost ended:\n${output}`)));
    });
    const admin = adminSession(url);
    const [email, password] = ["owner@example.org", randomUUID()];
    await admin("POST", "authentication/setup/", {
      setup: [{ name: "Owner", email, password, blogTitle: "Field notes" }],
    });
    await admin("POST", "session/", { username: email, password });
    const { integrations } = await admin("POST", "integrations/?include=api_keys", {
      integrations: [{ name: "Offprint" }],
    });
    const [integration] = integrations;
    const { id, secret } = integration.api_keys.find(({ type }) => type === "admin");
    return { url, key: secret.includes(":") ? secret : `${id}:${secret}`, integration, admin, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
