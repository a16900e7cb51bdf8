import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { OffprintError } from "../../core/index.ts";

export interface TargetOptions {
  /** A folder, `s3://bucket/prefix`, `ftp://host/folder` or `ftps://host/folder`. Never holds credentials. */
  target: string;
  /** What a relative folder is relative to. Default: the current folder. */
  baseFolder?: string;
  /** S3: the address of a service other than Amazon's. */
  endpoint?: string;
  /** S3: the bucket's region. */
  region?: string;
  /** FTPS: a file of PEM certificates to trust in place of the usual ones. */
  caFile?: string;
  /** Where credentials are looked up. `process.env` is never read unless it is passed here. */
  env?: EnvironmentVariables;
}

export type EnvironmentVariables = Record<string, string | undefined>;
export type S3Address = { kind: "s3"; bucket: string; prefix: string };
export type FtpAddress = { kind: "ftp"; secure: boolean; host: string; port: number; folder: string };
type TargetAddress = { kind: "folder"; folder: string } | S3Address | FtpAddress;

const FORMS = "Use a folder, s3://bucket/prefix, ftp://host/folder or ftps://host/folder.";

/** Messages never repeat the target, in case someone typed a password into it. */
export function parseTargetAddress({ target, baseFolder = "." }: TargetOptions): TargetAddress {
  const text = target.trim();
  if (text === "") throw badTarget(`is empty. ${FORMS}`);
  const [, label, host = "", rest = ""] = /^([a-z][a-z\d+.-]+):\/\/([^/]*)\/?(.*)$/is.exec(text) ?? [];
  if (!label) {
    // `user@host:path` and `s3:bucket` would otherwise become local folders, and look published.
    if (/^[^/\\]{2,}:/.test(text)) throw badTarget(`is not understood. ${FORMS}`);
    return { kind: "folder", folder: resolve(baseFolder, text) };
  }
  const scheme = label.toLowerCase();
  if (scheme !== "file" && text.includes("@"))
    throw badTarget(
      "holds a user or password. Put those in the environment, and write an @ in a path as %40.",
    );
  try {
    if (scheme === "file") return { kind: "folder", folder: resolve(fileURLToPath(text)) };
    const path = decodeURIComponent(rest);
    const names = path.split("/").filter(Boolean);
    const plain = !/\p{Cc}/u.test(path) && !/[?#]/.test(text) && !names.some((name) => /^\.\.?$/.test(name));
    if (plain && scheme === "s3" && /^\w[\w.-]*$/.test(host)) {
      return { kind: "s3", bucket: host, prefix: names.join("/") };
    }
    if (plain && host && (scheme === "ftp" || scheme === "ftps")) {
      const { hostname, port } = new URL(`ftp://${host}`);
      const name = hostname.replace(/^\[|\]$/g, "");
      return { kind: "ftp", secure: scheme === "ftps", host: name, port: Number(port || 21), folder: path };
    }
  } catch {
    // A bad port or percent escape: refused below.
  }
  throw badTarget(`is not understood. ${FORMS} Percent-encode any %, ? or # in the path.`);
}

/** The full path of a target that is a local folder. */
export function localPathOfTarget(options: TargetOptions): string | undefined {
  const address = parseTargetAddress(options);
  return address.kind === "folder" ? address.folder : undefined;
}

function badTarget(cause: string): OffprintError {
  return badTargetError(`The publish target ${cause}`);
}

export function badTargetError(message: string): OffprintError {
  return new OffprintError("publish-bad-target", message);
}
