import { expect, test } from "vitest";
import { tempFolder } from "../../../support/folders.ts";
import { startServer, TOKEN } from "../../../support/server.ts";

test("the API is closed without a token", async () => {
  const server = await startServer(tempFolder(), [], { env: { OFFPRINT_API_TOKEN: "" } });
  for (const authorization of ["", "Bearer ", `Bearer ${TOKEN}`])
    expect((await server.get("/api/nodes", { headers: { authorization } })).status).toBe(401);
});

test("a wrong token is refused", async () => {
  const { get } = await startServer(tempFolder());
  expect((await get("/api/nodes", { headers: { authorization: "Bearer wrong" } })).status).toBe(401);
});
