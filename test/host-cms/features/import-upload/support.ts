import { buffer } from "node:stream/consumers";
import { ZipFile } from "yazl";

/** A value is a file's content, or `[content, options]`. */
export function zipOf(files) {
  const zip = new ZipFile();
  for (const [path, value] of Object.entries(files)) {
    const [content, options] = Array.isArray(value) ? value : [value];
    zip.addBuffer(Buffer.from(content), path, options);
  }
  zip.end();
  return buffer(zip.outputStream);
}

/** A ZIP with names that yazl would refuse to write, as bytes and without the flag that says UTF-8. */
export async function zipWithRawNames(names) {
  const raw = names.map((name) => Buffer.from(name));
  const standIns = raw.map(({ length }, index) => String.fromCharCode(0x51 + index).repeat(length));
  const zip = await zipOf(Object.fromEntries(standIns.map((name) => [name, "text"])));
  for (const [index, name] of standIns.entries())
    for (let at = zip.indexOf(name); at >= 0; at = zip.indexOf(name, at + name.length))
      raw[index].copy(zip, at);
  for (let at = zip.indexOf("PK\x01\x02"); at >= 0; at = zip.indexOf("PK\x01\x02", at + 1)) zip[at + 9] &= ~8;
  return zip;
}
