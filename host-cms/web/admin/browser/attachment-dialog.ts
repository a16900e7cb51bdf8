import { askInDialog } from "./dialog.ts";
import { findElement } from "./dom.ts";
import { addMissingUrlScheme } from "./link-url.ts";
import { type LibraryFile, mediaPicker } from "./media-picker.ts";
import { type BodyAttachment, uploadFile } from "./upload.ts";

interface AttachmentQuestion {
  /** The picture that is being changed. */
  current?: Pick<BodyAttachment, "url" | "text">;
  /** The caption to start with. Undefined leaves the field out. */
  caption?: string;
}

const DESCRIPTION = "Description, for people who cannot see it";

/** Asks for a picture or a file: a new upload, one from the media library, or an address. */
export async function askForAttachment({
  current,
  caption,
}: AttachmentQuestion): Promise<BodyAttachment | undefined> {
  let picked: LibraryFile | undefined;
  let chosen = { url: "", text: "", isImage: true };
  const prepare = (form: HTMLFormElement): void => {
    const input = (name: string) => findElement<HTMLInputElement>(`[name="${name}"]`, form);
    const [file, url, text] = [input("file"), input("url"), input("text")];
    const captionField = input("caption").parentElement;
    const showFieldsFor = (isImage: boolean): void => {
      findElement(`[for="${text.id}"]`, form).textContent = isImage ? DESCRIPTION : "Text of the link";
      captionField?.toggleAttribute("hidden", !isImage || caption === undefined);
    };
    // The source that was chosen last is the one that counts.
    const forgetPick = (): void => {
      picked = undefined;
      for (const radio of form.querySelectorAll<HTMLInputElement>(":checked")) radio.checked = false;
    };
    file.addEventListener("change", () => {
      forgetPick();
      url.value = file.value ? "" : (current?.url ?? "");
      showFieldsFor(file.files?.[0]?.type.startsWith("image/") ?? true);
    });
    url.addEventListener("input", () => {
      forgetPick();
      file.value = "";
      showFieldsFor(true);
    });
    const picker = mediaPicker(!!current, (one) => {
      [picked, url.value, file.value] = [one, one.url, ""];
      showFieldsFor(one.thumbnail !== null);
    });
    file.parentElement?.after(picker);
    showFieldsFor(true);
    text.autofocus = !!current;
    if (current) file.accept = "image/*";
  };
  const answers = await askInDialog(
    current ? "Picture" : "Add an image or file",
    current ? "Apply" : "Add",
    {
      file: { label: "File to upload", kind: "file" },
      url: { label: "Or the address of a picture", value: current?.url },
      text: { label: DESCRIPTION, value: current?.text },
      caption: { label: "Caption", value: caption },
    },
    {
      prepare,
      async submit({ file, url }) {
        if (file && current && !file.type.startsWith("image/"))
          throw new Error(`${file.name} is not a picture.`);
        if (file) chosen = await uploadFile(file);
        else if (picked)
          chosen = { url, isImage: !!picked.thumbnail, text: picked.thumbnail ? "" : picked.name };
        else if (url.trim()) chosen.url = url === current?.url ? url : addMissingUrlScheme(url.trim());
        else throw new Error("Choose a file, or give the address of a picture.");
      },
    },
  );
  return answers && { ...chosen, text: answers.text || chosen.text, caption: answers.caption.trim() };
}
