/**
 * The TLS parameters of a PostgreSQL URL, with the meanings that libpq, and so `psql`, gives them
 * (PostgreSQL's manual, "SSL Support"). `pg` takes every mode but `disable` for `verify-full`.
 */
import { existsSync, readFileSync } from "node:fs";
import { isIP } from "node:net";
import { homedir } from "node:os";
import { join } from "node:path";
import type { ConnectionOptions, PeerCertificate } from "node:tls";
import { errorCode, errorMessage } from "../../plugin/core/index.ts";
import { OffprintError } from "../../plugin/index.ts";

/** The options of `pg` for one attempt to connect. */
interface PostgresConnectOptions {
  connectionString: string;
  ssl: ConnectionOptions | false;
  sslnegotiation?: "postgres" | "direct";
}

/** For each `sslmode`, whether each attempt uses TLS. */
const TLS_ATTEMPTS = new Map([
  ["disable", [false]],
  ["allow", [false, true]],
  ["prefer", [true, false]],
  ["require", [true]],
  ["verify-ca", [true]],
  ["verify-full", [true]],
]);
/** The values of `ssl`, which is `pg`'s own parameter. */
const SSL_VALUES = new Map(
  Object.entries({ true: "verify-full", 1: "verify-full", false: "disable", 0: "disable" }),
);
const NO_TLS = "The server does not support SSL connections";
const NO_ANSWER = /^(?:ECONNREFUSED|ENOTFOUND|EAI_|E\w+UNREACH|ETIMEDOUT)|timeout/;

function badParameter(cause: string): OffprintError {
  return new OffprintError("bad-setting", `OFFPRINT_DATABASE_URL: ${cause}`);
}

/** A parameter comes from the URL, or else from its variable: `sslmode` from `PGSSLMODE`. */
function tlsParameter(query: URLSearchParams, name: string): string | undefined {
  return query.getAll(name).at(-1) || process.env[`PG${name.toUpperCase()}`] || undefined;
}

function readTlsFile(query: URLSearchParams, name: string, usualName: string): Buffer | undefined {
  const [given, usual] = [tlsParameter(query, name), join(homedir(), ".postgresql", usualName)];
  if (given === undefined && !existsSync(usual)) return undefined;
  try {
    return readFileSync(given ?? usual);
  } catch (error) {
    throw badParameter(`${given ?? usual} cannot be read (${errorCode(error)}). Check the path in ${name}.`);
  }
}

function sslModeOf(query: URLSearchParams): string {
  const [ssl, root] = [query.get("ssl"), tlsParameter(query, "sslrootcert")];
  const implied = ssl ? (SSL_VALUES.get(ssl) ?? ssl) : undefined;
  // Someone who names a certificate expects TLS, and must not get a plain connection in its place.
  const namesFile = ["sslrootcert", "sslcert", "sslkey"].some((name) => query.get(name));
  const usual = root === "system" || namesFile ? "verify-full" : "prefer";
  const mode = query.getAll("sslmode").at(-1) || implied || tlsParameter(query, "sslmode") || usual;
  if (root === "system" && mode !== "verify-full")
    throw badParameter(`sslrootcert=system cannot go with sslmode=${mode}. Use verify-full.`);
  return mode;
}

/** libpq accepts an IP address as a certificate's name, unless the certificate lists IP addresses. */
function certificateNamesIp({ subject, subjectaltname = "" }: PeerCertificate, host: string): boolean {
  if (!isIP(host)) return false;
  const names = subjectaltname.split(", ");
  return names.includes(`DNS:${host}`) || (subject?.CN === host && !subjectaltname.includes("IP Address:"));
}

async function tlsOptions(mode: string, query: URLSearchParams): Promise<ConnectionOptions> {
  const cert = readTlsFile(query, "sslcert", "postgresql.crt");
  const key = cert && readTlsFile(query, "sslkey", "postgresql.key");
  const identity = cert && { cert, key, passphrase: query.get("sslpassword") ?? undefined };
  if (mode === "no-verify") return { ...identity, rejectUnauthorized: false };
  const isSystem = tlsParameter(query, "sslrootcert") === "system";
  const ca = isSystem ? undefined : readTlsFile(query, "sslrootcert", "root.crt");
  if (!ca && !mode.startsWith("verify-")) return { ...identity, rejectUnauthorized: false };
  // Anyone can get a certificate from a public authority, so without a root file the name is always checked.
  const checksName = mode === "verify-full" || !ca;
  const { checkServerIdentity } = await import("node:tls");
  return {
    ...identity,
    ca,
    crl: ca && readTlsFile(query, "sslcrl", "root.crl"),
    checkServerIdentity: (host, certificate) =>
      checksName && !certificateNamesIp(certificate, host)
        ? checkServerIdentity(host, certificate)
        : undefined,
  };
}

async function connectAttempts(url: string): Promise<PostgresConnectOptions[]> {
  const [, start = "", parameters = ""] = /^([^?]*)\??(.*)$/s.exec(url) ?? [];
  const query = new URLSearchParams(parameters);
  // `pg` would let these override the `ssl` option.
  const others = parameters.split("&").filter((pair) => pair && !/^(?:ssl|uselibpqcompat)/.test(pair));
  const connectionString = others.length > 0 ? `${start}?${others.join("&")}` : start;
  const mode = sslModeOf(query);
  // `no-verify` is `pg`'s own.
  const attempts = TLS_ATTEMPTS.get(mode === "no-verify" ? "require" : mode);
  if (!attempts)
    throw badParameter(`sslmode must be one of ${[...TLS_ATTEMPTS.keys()].join(", ")}, not "${mode}".`);
  const { default: pg } = await import("pg");
  const isSocket = new pg.Client({ connectionString, ssl: true }).host.startsWith("/");
  if (isSocket || mode === "disable") return [{ connectionString, ssl: false, sslnegotiation: "postgres" }];
  const ssl = await tlsOptions(mode, query);
  if (tlsParameter(query, "sslnegotiation") === "direct")
    return [{ connectionString, ssl, sslnegotiation: "direct" }];
  return attempts.map((usesTls) => ({ connectionString, ssl: usesTls && ssl }));
}

/** Calls `connect` with each set of options that the URL's `sslmode` allows, until one works. */
export async function connectBySslMode<Result>(
  url: string,
  connect: (address: PostgresConnectOptions) => Promise<Result>,
): Promise<Result> {
  const errors: unknown[] = [];
  for (const address of await connectAttempts(url)) {
    try {
      return await connect(address);
    } catch (error) {
      errors.push(error);
      // If nobody answered, another TLS setting will not help.
      if (NO_ANSWER.test(`${errorCode(error)} ${errorMessage(error)}`)) break;
    }
  }
  // Reports the most useful error. "No TLS" and "no pg_hba.conf entry" (28000) only rule out one of the attempts.
  const others = errors.filter((error) => errorMessage(error) !== NO_TLS);
  throw others.find((error) => errorCode(error) !== "28000") ?? others[0] ?? errors[0];
}

/** What to do about a connection that failed. */
export function postgresRemedy(error: unknown): string {
  const code = errorCode(error);
  if (code === "ERR_TLS_CERT_ALTNAME_INVALID")
    return "Use a host name that the certificate has, or sslmode=verify-ca with sslrootcert.";
  if (/^CERT_(?:HAS_EXPIRED|NOT_YET_VALID|REVOKED)/.test(code)) return "Give the server a valid certificate.";
  if (/CERT|SIGNATURE/.test(code))
    return "Name the certificate that signed the server's in sslrootcert. With no root certificate, sslmode=require encrypts without this check.";
  if (errorMessage(error) === NO_TLS) return "Turn ssl on in PostgreSQL, or use sslmode=prefer.";
  if (code === "28000") return "Check the user, the sslmode, and what the server's pg_hba.conf allows.";
  if (code === "28P01") return "Check the user and the password.";
  if (code === "3D000")
    return 'Check its name, or make it with "createdb --encoding=UTF8 --template=template0".';
  return "Check the address, and that PostgreSQL is running.";
}
