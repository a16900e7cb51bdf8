import { expect, test } from "vitest";
import { openDatabase } from "../../../../host-cms/database/open.ts";
import { noPostgres, queryAt, tempDatabase } from "../../../support/postgres.ts";

test.skipIf(noPostgres())("a database that cannot hold all text is refused", async () => {
  const url = new URL(await tempDatabase());
  const [name, server] = [url.pathname.slice(1), new URL("postgres", url).href];
  await queryAt(server, `DROP DATABASE ${name}`);
  await queryAt(server, `CREATE DATABASE ${name} ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0`);
  await expect(openDatabase("", url.href)).rejects.toThrow(/LATIN1.*--encoding=UTF8/);
});
