import { join } from "node:path";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import { expect, test } from "vitest";
import { root } from "../../scripts/setup/paths.js";

test.each([".", "packages/core", "packages/io", "packages/display"])("%s passes publint", async (folder) => {
  const { messages, pkg } = await publint({ pkgDir: join(root, folder), level: "warning", pack: "npm" });
  expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);
});
