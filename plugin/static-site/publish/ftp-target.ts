import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { isIP } from "node:net";
import { posix } from "node:path";
import { Readable, Writable } from "node:stream";
import { TLSSocket } from "node:tls";
import { Client, FTPError } from "basic-ftp";
import { errorCode, errorMessage, OffprintError } from "../../core/index.ts";
import { foldersAbove } from "../url-paths.ts";
import { badTargetError, type EnvironmentVariables, type FtpAddress } from "./address.ts";
import { ServerBusyError } from "./retry.ts";
import { type PublishTarget, partialUploadName, UNREACHABLE_ERROR_CODE } from "./target.ts";

const IMPLICIT_TLS_PORT = 990;
const SERVICE_CLOSING = 421;
const UNAVAILABLE = 550;

/** One connection, opened when first needed and again whenever it drops. */
export async function createFtpTarget(
  address: FtpAddress,
  env: EnvironmentVariables,
  caFile?: string,
): Promise<PublishTarget> {
  const { OFFPRINT_FTP_USER: user, OFFPRINT_FTP_PASSWORD: password } = env;
  if (!user || password === undefined) {
    throw new OffprintError(
      "publish-credentials",
      "Publishing by FTP needs a login. Set OFFPRINT_FTP_USER and OFFPRINT_FTP_PASSWORD in the environment.",
    );
  }
  const ca = caFile ? await readCertificates(caFile) : undefined;
  // Data connections go to the configured host, whatever address the server names.
  const client = new Client(30_000, { allowSeparateTransferHost: false });
  const folders = new Set<string>();
  let root = "";

  async function logIn(): Promise<void> {
    const { host, port } = address;
    const secure = address.secure && (port === IMPLICIT_TLS_PORT ? "implicit" : true);
    // Node sends SNI only when told to, and a shared host needs it to choose a certificate.
    // RFC 6066, section 3: a name without its final dot, and never an IP address.
    const servername = isIP(host) ? undefined : host.replace(/\.$/, "");
    try {
      await client.access({ host, port, user, password, secure, secureOptions: { ca, host, servername } });
      root = posix.resolve("/", await client.pwd(), address.folder);
    } catch (error) {
      client.close();
      if (/CERT|SIGNATURE/.test(errorCode(error))) {
        const remedy =
          errorCode(error) === "ERR_TLS_CERT_ALTNAME_INVALID"
            ? "Use a host name that the certificate has"
            : "If it is the server's own, give it as the CA file";
        const cause = `its certificate is not trusted (${errorMessage(error)})`;
        throw new OffprintError("publish-certificate", `${cause}. ${remedy}`);
      }
      if (!isRefusal(error)) throw error;
      const remedy =
        "Check OFFPRINT_FTP_USER and OFFPRINT_FTP_PASSWORD, and whether the server wants ftp:// or ftps://";
      throw new OffprintError("publish-credentials", `the login was refused (${error.message}). ${remedy}`);
    }
  }

  async function connected<T>(work: () => Promise<T>): Promise<T> {
    try {
      if (client.closed) await logIn();
      return await work();
    } catch (error) {
      if (error instanceof OffprintError) throw error;
      if (isRefusal(error))
        throw new OffprintError("publish-refused", `the server answered ${error.message}`);
      client.close();
      // Servers answer 421 when they have too many connections.
      if (error instanceof FTPError && error.code === SERVICE_CLOSING)
        throw new ServerBusyError(`the server answered ${error.message}`);
      throw new OffprintError(UNREACHABLE_ERROR_CODE, `the connection failed (${errorMessage(error)})`);
    }
  }

  const at = (path: string) => posix.join(root, path);
  const upload = (bytes: Uint8Array, path: string) =>
    client.uploadFrom(Readable.from(whenSecure(bytes)), at(path));

  /** With nothing to write, the data connection would be ended in the middle of its TLS handshake. */
  async function* whenSecure(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
    const socket = client.ftp.dataSocket;
    if (socket instanceof TLSSocket && !socket.getFinished()) await once(socket, "secureConnect");
    yield bytes;
  }

  /** 550 means both "no such file" and "not allowed". A file that has a size is there. */
  async function ifAbsent(error: unknown, path: string): Promise<undefined> {
    if (!isRefusal(error) || error.code !== UNAVAILABLE || (await succeeds(client.size(at(path)))))
      throw error;
    return undefined;
  }

  async function read(path: string): Promise<Uint8Array | undefined> {
    // SIZE first: under TLS, getting a missing file can reset the connection before the 550 arrives.
    const size = await client.size(at(path)).catch((error: unknown) => error);
    if (isRefusal(size) && size.code === UNAVAILABLE) return undefined;
    const chunks: Buffer[] = [];
    const sink = new Writable({
      write(chunk, _encoding, done) {
        chunks.push(chunk);
        done();
      },
    });
    return client.downloadTo(sink, at(path)).then(
      () => Buffer.concat(chunks),
      (error) => ifAbsent(error, path),
    );
  }

  async function write(path: string, bytes: Uint8Array): Promise<void> {
    for (const folder of foldersAbove(at(path))) {
      if (folder && !folders.has(folder)) await succeeds(client.send(`MKD ${folder}`));
      folders.add(folder);
    }
    const part = partialUploadName(path);
    await upload(bytes, part);
    if (await succeeds(client.rename(at(part), at(path)))) return;
    // Some servers do not rename, or not over an existing file.
    try {
      await upload(bytes, path);
    } catch (error) {
      // Under TLS a refusal can arrive as a reset. The part file was accepted, so only this path is refused.
      if (!errorMessage(error).includes("data socket")) throw error;
      await logIn();
      const message = "the server would not store it. Check its folder's permissions";
      throw new OffprintError("publish-refused", message);
    } finally {
      if (!client.closed) await succeeds(client.remove(at(part)));
    }
  }

  async function remove(path: string): Promise<void> {
    await client.remove(at(path)).catch((error) => ifAbsent(error, path));
    for (const folder of foldersAbove(path).reverse()) {
      if (!(await succeeds(client.send(`RMD ${at(folder)}`)))) break;
      folders.delete(at(folder));
    }
  }

  return {
    concurrency: 1,
    read: (path) => connected(() => read(path)),
    write: (path, bytes) => connected(() => write(path, bytes)),
    remove: (path) => connected(() => remove(path)),
    close: () => client.close(),
  };
}

/** RFC 959, section 4.2: a 5xx answer is final, and a 4xx one is worth another try. */
function isRefusal(error: unknown): error is FTPError {
  return error instanceof FTPError && error.code >= 500;
}

async function succeeds(command: Promise<unknown>): Promise<boolean> {
  try {
    await command;
    return true;
  } catch (error) {
    // Servers differ on whether "exists" and "not empty" are 4xx or 5xx. 421 alone ends the session.
    if (error instanceof FTPError && error.code !== SERVICE_CLOSING) return false;
    throw error;
  }
}

async function readCertificates(file: string): Promise<Buffer> {
  return readFile(file).catch((error) => {
    throw badTargetError(`${file}: not read (${errorCode(error)}). Check the CA file's path.`);
  });
}
