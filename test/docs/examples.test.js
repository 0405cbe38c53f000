// A page's ```ts blocks run in order as one module, in a scratch folder that has the samples in data/.
// A line `expression; // → value` is checked against that value, with numbers to the digits shown.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { root } from "../../scripts/setup/paths.js";
import { createScratch } from "../support/scratch.js";
import { codeOf, typeErrorsOf, withChecks } from "./page.js";

const pages = [root, join(root, "docs")]
  .flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)))
  .filter((path) => path.endsWith(".md"))
  .map((path) => ({ path, name: basename(path), markdown: readFileSync(path, "utf8") }));

function run(markdown) {
  const { folder, remove } = createScratch();
  try {
    writeFileSync(join(folder, "page.mjs"), withChecks(codeOf(markdown)));
    return spawnSync(process.execPath, ["page.mjs"], { cwd: folder, encoding: "utf8", timeout: 100_000 });
  } finally {
    remove();
  }
}

describe("the examples", () => {
  const withCode = pages.filter(({ markdown }) => codeOf(markdown).trim() !== "");
  let scratch;
  let typeErrors;

  beforeAll(() => {
    scratch = createScratch();
    const pathOf = ({ name }) => join(scratch.folder, `${name}.mts`);
    for (const page of withCode) writeFileSync(pathOf(page), codeOf(page.markdown));
    typeErrors = typeErrorsOf(withCode.map(pathOf));
  });
  afterAll(() => scratch.remove());

  test.each(withCode)("of $name type-check, run and give the values shown", ({ name, markdown }) => {
    const own = typeErrors.filter(({ path }) => path === undefined || basename(path) === `${name}.mts`);
    expect(own.map(({ message }) => message)).toEqual([]);
    const { status, stderr } = run(markdown);
    expect(status, stderr).toBe(0);
  });
});

test("links between the pages lead somewhere", () => {
  const broken = pages.flatMap(({ path, name, markdown }) =>
    Array.from(markdown.replace(/```.*?```|`.*?`/gs, "").matchAll(/\]\(([^):#]+)[)#]/g), ([, target]) => target)
      .filter((target) => !existsSync(join(dirname(path), target)))
      .map((target) => `${name}: ${target}`),
  );
  expect(broken).toEqual([]);
});

test("the reference's index names every export", async () => {
  const { markdown } = pages.find(({ name }) => name === "reference.md");
  const index = markdown.slice(0, markdown.indexOf("\n## "));
  expect(Object.keys(await import("nanvolve")).filter((name) => !index.includes(`\`${name}\``))).toEqual([]);
});

describe("the runner", () => {
  const page = (...lines) => ["```ts", ...lines, "```"].join("\n");

  test("fails on each wrong value, by its line, and on no right one", () => {
    const { status, stderr } = run(
      page(
        "[Math.PI, NaN, 1.26e-7]; // → [3.14, NaN, 1.3e-7]",
        "Math.PI; // → 3.141",
        "({ data: Float64Array.of(1, 2), shape: [2, 1] }); // → [[1], [2]]",
        "({ data: Float64Array.of(1, 2), shape: [2, 1] }); // → [1, 2]",
        '({ a: "x1", b: 2 }); // → { a: "x1" }',
        "0; // → NaN",
      ),
    );
    expect(status).toBe(1);
    expect(stderr.match(/^line \d+/gm)).toEqual(["line 3", "line 5", "line 7"]);
  });

  test("refuses a claim that it cannot check", () => {
    expect(() => run(page("const one = 1; // → 2"))).toThrow(/line 2/);
  });
});
