/** The Import page's upload form works without script, so its CSRF token comes in the multipart body. */
import type { Multipart } from "@fastify/multipart";
import type { FastifyInstance, FastifyRequest } from "fastify";
import {
  IMPORT_UPLOAD_LIMITS,
  ImportUploads,
  type UploadedFile,
} from "../../features/import-upload/index.ts";
import type { ServerContext } from "../../features/index.ts";

const SWEEP_MS = 5 * 60_000;
export const IMPORT_UPLOAD_PATH = "/admin/import/upload";

const openedParts = new WeakMap<FastifyRequest, AsyncIterableIterator<Multipart>>();

/** Reads the form's first field, for the CSRF check. The files wait until that has passed. */
async function readToken(request: FastifyRequest): Promise<void> {
  if (request.routeOptions.url !== IMPORT_UPLOAD_PATH || !request.isMultipart()) return;
  // These are only above the upload's own limits, whose messages say what to do.
  const count = 20 * IMPORT_UPLOAD_LIMITS.files;
  const limits = { fileSize: IMPORT_UPLOAD_LIMITS.sentBytes + 1, files: count, parts: count, fields: 10 };
  const options = { preservePath: true, throwFileSizeLimit: false, limits };
  const parts = request.parts(options);
  const first: Multipart | undefined = (await parts.next()).value;
  if (first?.type === "field") request.body = new URLSearchParams({ [first.fieldname]: String(first.value) });
  openedParts.set(request, parts);
}

/** Lets the admin pages take uploads to import, and removes those that were given up or left by a crash. */
export function acceptImportUploads(scope: FastifyInstance, { site, log }: ServerContext): void {
  const sweep = (): void => {
    try {
      new ImportUploads(site).discardOld();
    } catch (err) {
      log.warn({ err }, "An old upload of the Import page was not removed.");
    }
  };
  const timer = setInterval(sweep, SWEEP_MS).unref();
  scope.addHook("onReady", async () => sweep());
  scope.addHook("onClose", async () => clearInterval(timer));
  scope.addHook("preValidation", readToken);
}

/** A file input that is left empty sends a file without a name. */
export async function* uploadedFilesOf(request: FastifyRequest): AsyncGenerator<UploadedFile> {
  for await (const part of openedParts.get(request) ?? []) {
    if (part.type !== "file") continue;
    if (part.filename) yield part;
    else part.file.resume();
  }
}
