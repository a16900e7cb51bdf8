import { expect, test } from "vitest";
import { rewordForAdmin } from "../../../../host-cms/web/admin/messages.ts";

test("messages say page for node, but not in a name", () => {
  expect(
    rewordForAdmin('the alias "a node b" belongs to node 1. Change that node\'s, node/7 or node.htm.'),
  ).toBe('The address "a node b" belongs to page 1. Change that page\'s, node/7 or node.htm.');
});
