import { createHash } from "node:crypto";
import { AwsClient } from "aws4fetch";
import { errorMessage, OffprintError } from "../../core/index.ts";
import { badTargetError, type EnvironmentVariables, type S3Address, type TargetOptions } from "./address.ts";
import { retryAfterMs, ServerBusyError } from "./retry.ts";
import { type PublishTarget, UNREACHABLE_ERROR_CODE } from "./target.ts";

/** Error codes that ask for another try although their status is 4xx, as `RequestTimeout`'s is 400. */
const TRANSIENT =
  /^(?:RequestTimeout|SlowDown|Throttl|RequestThrottled|RequestLimitExceeded|BandwidthLimitExceeded|PriorRequestNotComplete|OperationAborted|ConditionalRequestConflict|IncompleteBody|BadDigest)/;
const NOT_IMPLEMENTED = 501;

/** Keys come from `env` alone: no profile, instance metadata or other source is tried. */
export function createS3Target(
  address: S3Address,
  options: TargetOptions,
  env: EnvironmentVariables,
): PublishTarget {
  const region = options.region || env.AWS_REGION || env.AWS_DEFAULT_REGION;
  const endpoint = options.endpoint || env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL;
  const bucket = bucketUrl(address.bucket, endpoint, region);
  const accessKeyId = env.AWS_ACCESS_KEY_ID?.trim();
  const secretAccessKey = env.AWS_SECRET_ACCESS_KEY?.trim();
  if (!accessKeyId || !secretAccessKey) {
    throw new OffprintError(
      "publish-credentials",
      "Publishing to S3 needs keys. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY in the environment.",
    );
  }
  const keys = { accessKeyId, secretAccessKey, sessionToken: env.AWS_SESSION_TOKEN?.trim() || undefined };
  const client = new AwsClient({ ...keys, service: "s3", region: region || "us-east-1" });

  async function request(method: string, path: string, init: RequestInit = {}): Promise<Buffer | undefined> {
    const key = address.prefix ? `${address.prefix}/${path}` : path;
    const url = `${bucket}/${key.split("/").map(encodeURIComponent).join("/")}`;
    // A redirect would take the signed request to a host that nobody configured.
    const signed = await client.sign(url, { ...init, method, redirect: "manual" });
    let response: Response;
    let body: Buffer;
    try {
      response = await fetch(signed);
      body = Buffer.from(await response.arrayBuffer());
    } catch (error) {
      const cause = errorMessage(error instanceof Error && error.cause ? error.cause : error);
      throw new OffprintError(UNREACHABLE_ERROR_CODE, `no answer from ${new URL(bucket).host} (${cause})`);
    }
    const { status } = response;
    if (status < 300) return body;
    if (status === 404 && method !== "PUT" && !body.includes("NoSuchBucket")) return undefined;
    throw refusal(response, body.toString());
  }

  return {
    concurrency: 8,
    read: (path) => request("GET", path),
    async write(path, bytes, contentType) {
      const md5 = createHash("md5").update(bytes).digest("base64");
      const headers = { "content-type": contentType, "content-md5": md5 };
      await request("PUT", path, { body: bytes as Uint8Array<ArrayBuffer>, headers });
    },
    async remove(path) {
      await request("DELETE", path);
    },
  };
}

/** Amazon is used only when a region is named and no endpoint is. */
export function bucketUrl(bucket: string, endpoint?: string, region?: string): string {
  if (endpoint) {
    const url = URL.canParse(endpoint) ? new URL(endpoint) : undefined;
    if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) {
      return `${url.origin}${url.pathname.replace(/\/+$/, "")}/${bucket}`;
    }
    throw badTargetError("The S3 endpoint must be an http or https URL without credentials.");
  }
  if (!region || !/^[a-z]+(-[a-z]+)+-\d+$/.test(region)) {
    throw badTargetError(
      `s3://${bucket}: its location is not known. Set a region such as eu-west-1 for Amazon S3, or an endpoint for another service.`,
    );
  }
  const host = `s3.${region}.amazonaws.com${region.startsWith("cn-") ? ".cn" : ""}`;
  // Amazon's certificate does not cover a bucket name with dots as a subdomain.
  return /^[a-z\d-]+$/.test(bucket) ? `https://${bucket}.${host}` : `https://${host}/${bucket}`;
}

function refusal({ status, headers }: Response, body: string): OffprintError {
  const said = ["Code", "Message"].flatMap((tag) => new RegExp(`<${tag}>([^<]*)<`).exec(body)?.[1] ?? []);
  const answer = `the service answered ${[status, ...said].join(" ").replace(/\.$/, "")}`;
  const isTransient = status >= 500 ? status !== NOT_IMPLEMENTED : status === 408 || status === 429;
  if (isTransient || TRANSIENT.test(said[0] ?? ""))
    return new ServerBusyError(answer, retryAfterMs(headers.get("retry-after")));
  const remedy =
    status === 403
      ? "Check the keys, and that they may list the bucket and get, put and delete its objects"
      : "Check the bucket, region and endpoint";
  return new OffprintError("publish-refused", `${answer}. ${remedy}`);
}
