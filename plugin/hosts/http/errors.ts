import { errorCode, OffprintError } from "../../core/index.ts";

export type HttpErrorCode =
  | "http-bad-url"
  | "http-address-refused"
  | "http-unreachable"
  | "http-certificate"
  | "http-timeout"
  | "http-cut-off"
  | "http-too-large"
  | "http-redirect"
  | "http-busy"
  | "http-status"
  | "http-aborted";

/** A URL without its login, query and fragment, any of which may hold a secret. */
export function urlForMessage(url: URL | string): string {
  if (!URL.canParse(String(url))) return "The address";
  const { protocol, host, pathname } = new URL(url);
  return host ? `${protocol}//${host}${pathname}` : `A ${protocol} address`;
}

/** A request that got no usable answer. It holds no header and no query, so it is safe to log. */
export class HttpError extends OffprintError {
  declare readonly code: HttpErrorCode;
  /** The message without the URL. */
  readonly reason: string;
  readonly status: number | undefined;

  constructor(code: HttpErrorCode, url: URL | string, reason: string, status?: number) {
    super(code, `${urlForMessage(url)}: ${reason}`);
    this.reason = reason;
    this.status = status;
  }
}

const UNREACHABLE: Record<string, string> = {
  ENOTFOUND: "no server has this name. Check the address.",
  EAI_AGAIN: "the server's name could not be looked up. Check the network, and try again.",
  ECONNREFUSED: "the server refused the connection. Check the address, and that the server runs.",
  EHOSTUNREACH: "the server cannot be reached. Check the network, and try again.",
  ENETUNREACH: "the server cannot be reached. Check the network, and try again.",
  ETIMEDOUT: "the server cannot be reached. Check the network, and try again.",
  EPROTO: "the server does not speak HTTPS there. Check the address.",
};

/** Explains an error of the socket, of TLS or of decompression. */
export function networkError(url: URL, error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  const code = errorCode(error);
  if (code === "ABORT_ERR") return new HttpError("http-aborted", url, "the request was cancelled.");
  const reason = UNREACHABLE[code];
  if (reason) return new HttpError("http-unreachable", url, reason);
  if (/CERT|SIGNATURE/.test(code)) {
    const remedy = "Renew it, or name its authority's file in NODE_EXTRA_CA_CERTS.";
    return new HttpError("http-certificate", url, `the certificate is not trusted (${code}). ${remedy}`);
  }
  return new HttpError("http-cut-off", url, `the answer broke off or was garbled (${code}). Try again.`);
}
