import { spawnSync } from "node:child_process";
import { appendFileSync, chmodSync, chownSync, copyFileSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { openDatabase } from "../../../../host-cms/database/open.ts";
import { selfSigned } from "../../../support/certificates.ts";
import { put, tempFolder } from "../../../support/folders.ts";
import { missing } from "../../../support/needs.ts";
import { noCluster, privateCluster, queryAt } from "../../../support/postgres.ts";
import { startServer } from "../../../support/server.ts";

const MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];
const OWN_SESSION = "SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()";

/** An empty home and no PG variables, so that the settings of whoever runs the tests play no part. */
function isolate() {
  onTestFinished(() => vi.unstubAllEnvs());
  for (const name of Object.keys(process.env)) if (name.startsWith("PG")) vi.stubEnv(name, undefined);
  vi.stubEnv("HOME", tempFolder());
}

/** A PostgreSQL with a self-signed certificate for `name`. `access` is the first word of its pg_hba.conf. */
async function tlsCluster({ name = "db.example.org", access = "host", method = "password" } = {}) {
  isolate();
  const [cluster, own, client] = [await privateCluster(), selfSigned(name), selfSigned("offprint")];
  const { uid, gid } = statSync(cluster.dataFolder);
  const files = { "server.crt": own.cert, "server.key": own.key, "clients.crt": client.cert };
  for (const [file, source] of Object.entries(files)) {
    const path = join(cluster.dataFolder, file);
    copyFileSync(source, path);
    chownSync(path, uid, gid);
    chmodSync(path, 0o600);
  }
  appendFileSync(join(cluster.dataFolder, "postgresql.conf"), "ssl = on\nssl_ca_file = 'clients.crt'\n");
  put(cluster.dataFolder, "pg_hba.conf", `${access} all all 127.0.0.1/32 ${method}\n`);
  await cluster.stop();
  await cluster.start();
  return { url: cluster.url, root: own.cert, client };
}

/** "tls", "plain", or the message of the refusal. */
async function outcomeOf(url) {
  try {
    const db = await openDatabase("", url);
    const [{ ssl }] = await db.query(OWN_SESSION).finally(() => db.close());
    return ssl ? "tls" : "plain";
  } catch (error) {
    return error.message;
  }
}

function psqlOutcomeOf(url) {
  const { status, stdout } = spawnSync("psql", ["-XAtw", "-c", OWN_SESSION, url], { encoding: "utf8" });
  return status !== 0 ? "refused" : stdout.trim() === "t" ? "tls" : "plain";
}

describe.skipIf(noCluster({ tls: true }) || missing("openssl"))("sslmode", () => {
  test.skipIf(missing("psql")).each([
    ["takes both", {}],
    ["wants TLS", { access: "hostssl" }],
    ["refuses TLS", { access: "hostnossl" }],
    ["has its address as its name", { name: "127.0.0.1" }],
  ])("each mode does what it does in psql, with a server that %s", async (_, options) => {
    const { url, root } = await tlsCluster(options);
    const roots = ["", `&sslrootcert=${root}`, `&sslrootcert=${selfSigned("another").cert}`];
    const queries = ["", ...MODES.flatMap((mode) => roots.map((more) => `?sslmode=${mode}${more}`))];
    const [ours, theirs] = [{}, {}];
    for (const query of queries) {
      ours[query] = (await outcomeOf(url + query)).replace(/.*cannot be opened.*/s, "refused");
      theirs[query] = psqlOutcomeOf(url + query);
    }
    expect(ours).toEqual(theirs);
    expect(ours["?sslmode=require"]).toBe(options.access === "hostnossl" ? "refused" : "tls");
  });

  test("a refusal names its own remedy", async () => {
    const { url, root } = await tlsCluster({ access: "hostssl" });
    const wrongPassword = url.replace(/:\w+@/, ":wrong@");
    for (const [address, remedy] of [
      [`${url}?sslmode=verify-full`, /self.signed.*sslrootcert.*sslmode=require/],
      [`${url}?sslmode=verify-full&sslrootcert=${root}`, /host name that the certificate has/],
      [`${url}?sslmode=disable`, /no encryption.*the sslmode/],
      [`${url}?sslmode=required`, /must be one of disable, allow, prefer, require, .*not "required"/],
      [`${url}?sslmode=require&sslrootcert=${root}.absent`, /absent cannot be read.*sslrootcert/],
      [`${url}?sslmode=require&sslrootcert=system`, /Use verify-full/],
      [wrongPassword, /Check the user and the password/],
      [`${wrongPassword}?sslmode=allow`, /Check the user and the password/],
    ])
      expect(await outcomeOf(address)).toMatch(remedy);
  });

  test("a server without TLS is used under prefer, and refused under require", async () => {
    isolate();
    const { url } = await privateCluster();
    expect(await outcomeOf(`${url}?sslmode=prefer`)).toBe("plain");
    expect(await outcomeOf(`${url}?sslmode=require`)).toMatch(/does not support SSL.*Turn ssl on/);
    expect(await outcomeOf(`${url}x`)).toMatch(/does not exist.*createdb/);
  });

  test("the variables, the home folder and pg's own spellings count", async () => {
    const { url, root } = await tlsCluster();
    for (const query of ["sslmode=no-verify", "ssl=no-verify", "uselibpqcompat=true&sslmode=require"])
      expect(await outcomeOf(`${url}?${query}`)).toBe("tls");
    expect(await outcomeOf(`${url}?ssl=0`)).toBe("plain");
    expect(await outcomeOf(`${url}?ssl=true`)).toMatch(/self.signed/);
    vi.stubEnv("PGSSLMODE", "verify-ca");
    expect(await outcomeOf(url)).toMatch(/self.signed/);
    put(process.env.HOME, ".postgresql/root.crt", readFileSync(root));
    expect(await outcomeOf(url)).toBe("tls");
    vi.stubEnv("PGSSLROOTCERT", selfSigned("another").cert);
    expect(await outcomeOf(`${url}?sslmode=require`)).toMatch(/self.signed/);
  });

  test("a client certificate logs in", async () => {
    const { url, client } = await tlsCluster({ access: "hostssl", method: "cert" });
    expect(await outcomeOf(`${url}?sslmode=require`)).toMatch(/client certificate/);
    expect(await outcomeOf(`${url}?sslmode=require&sslcert=${client.cert}&sslkey=${client.key}`)).toBe("tls");
  });

  test("a server's pool, listener and leader all connect under require", async () => {
    const { url } = await tlsCluster({ access: "hostssl" });
    const env = { OFFPRINT_DATABASE_URL: `${url}?sslmode=require` };
    const server = await startServer(tempFolder(), [], { env });
    await server.api("POST", "/nodes", { title: "Hello", alias: "hello" });
    expect((await server.get("/hello")).status).toBe(200);
    const sessions = async () => {
      const rows = await queryAt(`${url}?sslmode=no-verify`, "SELECT application_name FROM pg_stat_activity");
      return rows.map((row) => row.application_name);
    };
    await expect
      .poll(sessions, { timeout: 60_000 })
      .toEqual(expect.arrayContaining(["offprint", "offprint leader", "offprint listener"]));
    expect(server.log()).not.toContain("SECURITY WARNING");
  });
});
