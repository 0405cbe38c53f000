import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import * as nanvolve from "nanvolve";
import { beforeAll, expect, test } from "vitest";
import { root } from "../../scripts/setup/paths.js";
import { useKernel } from "../support/kernel.js";

const isErrorClass = (value) => value.prototype instanceof Error;
const functions = Object.entries(nanvolve).flatMap(([name, value]) => {
  if (typeof value === "function") return isErrorClass(value) ? [] : name;
  return Object.keys(value).map((member) => `${name}.${member}`);
});

const session = useKernel();
beforeAll(() => session.kernel.run(`import { ${Object.keys(nanvolve).join(", ")} } from "nanvolve";`));

test.each(functions)("Shift-Tab on %s shows what it does, and an example", async (name) => {
  // tslab gives the signature, a blank line, the description, and then the text of each tag.
  const [, ...comment] = (await session.kernel.inspect(name)).split("\n\n");
  const [description, ...rest] = comment.join("\n").split("\n");
  expect(description.length).toBeGreaterThan(15);
  expect(rest.join("\n")).toContain(`${name}(`);
});

// The kernel's compiler skips errors in declarations, and takes what it cannot resolve for `any`. It does not read a
// package's "exports", so each entry that declarations import needs a row in "typesVersions" too.
test("the kernel's compiler understands every declaration", () => {
  const compiler = createRequire(import.meta.url).resolve("@tslab/typescript-for-tslab/lib/tsc.js");
  const flags = "--noEmit --target es2022 --moduleResolution node --esModuleInterop --types node".split(" ");
  const { stdout } = spawnSync(process.execPath, [compiler, ...flags, "dist/index.d.ts"], {
    cwd: root,
    encoding: "utf8",
  });
  expect(stdout.split("\n").filter((line) => /^(packages|dist)\b/.test(line))).toEqual([]);
});
