import { fetchJson } from "./requests.ts";
import { showFailure, showSaveStatus } from "./status-line.ts";

/** Something to put in the body: an image, or else a link to a file. */
export interface BodyAttachment {
  url: string;
  text: string;
  isImage: boolean;
  caption?: string;
}

/** Stores a file in the media library. Throws a readable error if that fails. */
export async function uploadFile(file: File): Promise<BodyAttachment> {
  const body = new FormData();
  body.append("file", file);
  const { url } = await fetchJson<{ url: string }>("/admin/uploads", body);
  const isImage = file.type.startsWith("image/");
  return { url, isImage, text: isImage ? "" : file.name };
}

/** The files in a paste. None if it also has text, since Word adds a picture of any text that is copied. */
export function pastedFiles({ clipboardData: data }: ClipboardEvent): File[] {
  return data && !data.getData("text/plain") ? [...data.files] : [];
}

/** Uploads files one by one in the background. Returns true if there are any. */
export function uploadFiles(files: File[], attach: (attachment: BodyAttachment) => void): boolean {
  (async () => {
    for (const file of files) {
      showSaveStatus("note", `Uploading ${file.name}…`);
      await uploadFile(file).then(attach, (error) => showFailure(`${file.name} was not uploaded.`, error));
    }
  })();
  return files.length > 0;
}
