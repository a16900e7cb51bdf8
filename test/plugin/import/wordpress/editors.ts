// Saves bodies as node files in real editors, and reads them back.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { EditorState } from "prosemirror-state";
import { readEditorDocument } from "../../../../host-cms/web/admin/browser/rich/read.ts";
import { writeEditorDocument } from "../../../../host-cms/web/admin/browser/rich/write.ts";
import { fileOf, read } from "../../format/pages.ts";

const PROGRAMS = {
  tidy(files, folder) {
    spawnSync("tidy", ["-q", "-m", "-i", "-wrap", "60", "-asxhtml", ...files], { cwd: folder });
    return files;
  },
  soffice(files, folder) {
    const profile = `-env:UserInstallation=${pathToFileURL(join(folder, "profile"))}`;
    const filter = ["--infilter=HTML (StarWriter)", "--convert-to", "html:HTML (StarWriter)"];

    execFileSync("soffice", [profile, "--headless", ...filter, ...files], { cwd: folder, stdio: "ignore" });
    return files.map((file) => `${file}l`);
  },
};

/** Writer would fetch a page's pictures and players, so only its links keep their servers. */
const offline = (html) =>
  html.replace(/<(?!a )[^<>]*>/g, (tag) =>
    tag.replace(/(?:(\w+):)?\/\//g, (_, scheme = "") => `offline-${scheme}-`),
  );

export async function savedIn(program, bodies, folder) {
  const files = bodies.map((_, at) => `${at}.htm`);
  for (const [at, html] of bodies.entries())
    writeFileSync(join(folder, files[at]), fileOf({ html: offline(html) }));
  const pages = PROGRAMS[program](files, folder).map((file) => read(readFileSync(join(folder, file))));
  return (await Promise.all(pages)).map(({ html }) =>
    html.replace(/offline-(\w*)-/g, (_, scheme) => `${scheme && `${scheme}:`}//`),
  );
}

/** The body after `word` is typed over in the admin's rich text editor. Undefined if the editor shows it as source. */
export function typedInAdmin(body, word, replacement) {
  const { doc, tr } = EditorState.create({ doc: readEditorDocument(body) });
  doc.descendants((node, position) => {
    const at = node.text?.indexOf(word) ?? -1;
    if (at >= 0)
      tr.replaceWith(
        position + at,
        position + at + word.length,
        doc.type.schema.text(replacement, node.marks),
      );
  });
  return tr.docChanged ? writeEditorDocument(tr.doc) : undefined;
}
