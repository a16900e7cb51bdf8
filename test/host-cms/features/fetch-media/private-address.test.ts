import { expect, test } from "vitest";
import { fetchMedia } from "../../../../host-cms/features/fetch-media/index.ts";
import { isPublicAddress } from "../../../../plugin/hosts/index.ts";
import { testSite } from "../../../support/site.ts";
import { codesOf, loopbackResolver, oldServer, redirectTo } from "./support.ts";

// These two only classify text. Nothing is contacted.
test("private, local and special addresses are not public, however they are written", () => {
  const addresses = `0.0.0.0 10.1.2.3 100.64.0.1 127.0.0.1 127.255.0.9 169.254.1.1 172.16.0.1 172.31.255.255 192.168.1.1
    192.0.0.8 198.18.0.1 224.0.0.1 255.255.255.255 :: ::1 0:0:0:0:0:0:0:1 fe80::1 fe80::1%eth0 fc00::1 fd12::1 fec0::1 ff02::1
    ::ffff:127.0.0.1 ::ffff:7f00:1 ::FFFF:10.0.0.1 0:0:0:0:0:ffff:c0a8:101 ::10.0.0.1 ::ffff:0:10.0.0.1
    64:ff9b::10.0.0.1 64:ff9b::7f00:1 64:ff9b:1::1 2002:7f00:1:: 2001::1 2001:db8::1 localhost`;
  expect(addresses.split(/\s+/).filter(isPublicAddress)).toEqual([]);
});

test("ordinary addresses are public, also just beside a private range", () => {
  const addresses = `9.255.255.255 11.0.0.0 100.128.0.0 172.15.255.255 172.32.0.0 192.169.0.0 223.255.255.255
    ::ffff:11.0.0.1 64:ff9b::b00:1 2a00::1 2600::1 2001:200::1`;
  expect(addresses.split(/\s+/).filter((address) => !isPublicAddress(address))).toEqual([]);
});

test("no request reaches a private address unless its host is named", async () => {
  const [site, server] = [await testSite(), await oldServer({ "/a.png": "A" })];
  const hosts = [
    "v4.test",
    "v6.test",
    "mapped.test",
    "127.0.0.1",
    "2130706433",
    "0x7f.2",
    "[::1]",
    "[::ffff:127.0.0.1]",
  ];
  await site.create("a", {
    body: hosts.map((host, n) => `<img src="${server.at(host)}/a.png?${n}">`).join(""),
  });
  const lookup = loopbackResolver({ "v6.test": ["::1"], "mapped.test": ["::ffff:127.0.0.1"] });

  const { problems, fetched } = await fetchMedia(site.site, { lookup });
  expect(problems.map(({ code }) => code)).toEqual(hosts.map(() => "http-address-refused"));
  expect(problems[0].message).toContain("name it with --host");
  expect([fetched, server.requests]).toEqual([[], []]);
});

test("a named host cannot redirect to another private one", async () => {
  const server = await oldServer({ "/inner.png": "secret", "/moved.png": "A" });
  Object.assign(server.routes, {
    "/name.png": redirectTo(`${server.at("inner.test")}/inner.png`),
    "/number.png": redirectTo(`${server.at("127.0.0.1")}/inner.png`),
    "/mapped.png": redirectTo(`${server.at("[::ffff:7f00:1]")}/inner.png`),
    "/scheme.png": redirectTo("ftp://old.test/inner.png"),
    "/own.png": redirectTo("/moved.png"),
    "/loop.png": redirectTo("/loop.png"),
  });
  const site = await testSite();
  const names = ["name", "number", "mapped", "scheme", "own", "loop"];
  await site.create("a", { body: names.map((name) => `<img src="${server.at()}/${name}.png">`).join("") });

  const { problems } = await fetchMedia(site.site, { lookup: loopbackResolver(), hosts: ["old.test"] });
  expect(codesOf(problems)).toEqual([
    "loop.png http-redirect",
    "mapped.png http-address-refused",
    "name.png http-address-refused",
    "number.png http-address-refused",
    "scheme.png http-bad-url",
  ]);
  expect(problems[2].message).toContain("inner.test");
  expect(server.requests).not.toContain("/inner.png");
  expect(site.read("files/own.png")).toBe("A");
});

test("the address that was checked is the one connected to: there is no second lookup", async () => {
  const [site, server] = [await testSite(), await oldServer({ "/a.png": "A" })];
  await site.create("a", { body: `<img src="${server.at()}/a.png">` });
  const lookup = loopbackResolver();
  await fetchMedia(site.site, { lookup, hosts: [`old.test:${server.port}`] });
  expect([lookup.asked, server.requests]).toEqual([["old.test"], ["/a.png"]]);
});
