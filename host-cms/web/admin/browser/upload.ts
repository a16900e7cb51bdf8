import { askInDialog } from "./dialog.ts";
import { fetchJson } from "./requests.ts";
import { showFailure, showSaveStatus } from "./status-line.ts";

/** Something to put in the body: an image, or else a link to a file. */
export interface BodyAttachment {
  url: string;
  text: string;
  isImage: boolean;
}

async function upload(file: File, description = ""): Promise<BodyAttachment | undefined> {
  const body = new FormData();
  body.append("file", file);
  showSaveStatus("note", `Uploading ${file.name}…`);
  try {
    const { url } = await fetchJson<{ url: string }>("/admin/uploads", body);
    const isImage = file.type.startsWith("image/");
    return { url, isImage, text: description || (isImage ? "" : file.name) };
  } catch (error) {
    showFailure(`${file.name} was not uploaded.`, error);
    return undefined;
  }
}

/** The files in a paste. None if it also has text, since Word adds a picture of any text that is copied. */
export function pastedFiles({ clipboardData: data }: ClipboardEvent): File[] {
  return data && !data.getData("text/plain") ? [...data.files] : [];
}

/** Uploads files one by one in the background. Returns true if there are any. */
export function uploadFiles(files: File[], attach: (attachment: BodyAttachment) => void): boolean {
  (async () => {
    for (const file of files) {
      const attachment = await upload(file);
      if (attachment) attach(attachment);
    }
  })();
  return files.length > 0;
}

export async function askForAttachment(): Promise<BodyAttachment | undefined> {
  const answers = await askInDialog("Add an image or file", "Add", {
    file: { label: "File to upload", kind: "file" },
    url: { label: "Or the address of an image" },
    text: { label: "Description, for people who cannot see it" },
  });
  if (answers?.file) return upload(answers.file, answers.text);
  return answers?.url ? { url: answers.url.trim(), text: answers.text, isImage: true } : undefined;
}
