import { afterAll, beforeAll, beforeEach, describe } from "vitest";
import { noWordPress, startWordPress } from "./real.ts";
import { startStandIn } from "./stand-in.ts";

/** One site for the tests around this call, reset before each. The object is filled when they start. */
export function useWordPress(start) {
  const holder = {};
  beforeAll(async () => {
    holder.site = await start();
  });
  beforeEach(() => holder.site.reset());
  afterAll(() => holder.site?.stop());
  return new Proxy(holder, {
    get: (_, key) => holder.site?.[key],
    set: (_, key, value) => Reflect.set(holder.site, key, value),
  });
}

/** Runs a suite on the stand-in and on a real WordPress. `suite` gets the site. */
export function onBothWordPresses(suite) {
  describe("the stand-in", () => suite(useWordPress(startStandIn)));
  describe.skipIf(noWordPress())("real WordPress", () => suite(useWordPress(startWordPress)));
}

/** A picture of one pixel. Each `variant` has other bytes. */
export function png(variant = "") {
  const pixel =
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==";
  return Buffer.concat([Buffer.from(pixel, "base64"), Buffer.from(variant)]);
}
