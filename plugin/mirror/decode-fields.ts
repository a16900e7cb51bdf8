import { decodeSerialisedFields } from "../format/index.ts";
import type { MirrorContext } from "./options.ts";

const BATCH = 250;

/** Decodes fields that were kept as text because their serialiser was missing when their file was read. */
export async function decodePendingFields({ host, options }: MirrorContext): Promise<void> {
  const { serialisers = {} } = options;
  if (Object.keys(serialisers).length === 0) return;
  const uuids: string[] = [];
  for await (const heads of host.heads()) uuids.push(...heads.map(({ uuid }) => uuid));
  for (let done = 0; done < uuids.length; done += BATCH) {
    await host.sql.transaction(async () => {
      const nodes = await host.load(uuids.slice(done, done + BATCH));
      const inputs = nodes.flatMap(({ uuid, fields, modified, trashed }) => {
        const decoded = trashed ? undefined : decodeSerialisedFields(fields, serialisers);
        return decoded ? { uuid, fields: decoded, modified } : [];
      });
      if (inputs.length > 0) await host.save(inputs, "import");
    });
  }
}
