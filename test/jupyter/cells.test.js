// What a user meets in the kernel: variables across cells, errors, help and printed arrays.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { startKernel } from "../../scripts/jupyter/kernel.js";
import { useKernel } from "../support/kernel.js";

const session = useKernel();
const run = (code) => session.kernel.run(code);

/** What the last of these cells prints. */
async function printed(...cells) {
  let last;
  for (const cell of cells) {
    last = await run(cell);
    expect(last.stderr + last.error).toBe("");
  }
  return last.stdout.trim();
}

beforeAll(() =>
  printed(
    'import { convolve, convolveAsync, kernels, read } from "nanvolve"; const map = read("data/parkes-1904-66.fits");',
  ),
);

describe("a function sees a later cell's", () => {
  test.each([
    ["assignment", ["let width = 2; function f() { return width }", "width = 5; f()"], "5"],
    ["declaration", ["const { size } = { size: 2 }; const g = () => size;", "const size = 7;", "g()"], "7"],
    ["function", ["function a() { return 1 } function b() { return a() }", "function a() { return 3 }", "b()"], "3"],
    [
      "count, and the cell sees the function's",
      ["let n = 0; const up = () => { n++ };", "n = 10; up(); n += 1; up(); n"],
      "13",
    ],
  ])("%s", async (_, cells, expected) => expect(await printed(...cells)).toBe(expected));
});

test("a cell that fails leaves a variable's earlier value", async () => {
  await printed("const kept = 1;");
  await run('const kept: number = JSON.parse("{");');
  expect(await printed("kept")).toBe("1");
});

test("classes, overloads and async generators work beside an await", async () => {
  const cell = `
    class Base { x = 1 }
    class Counter extends Base { #n = 0; constructor(readonly step: number) { super(); } async next() { return (this.#n += this.step); } }
    function twice(x: number): number;
    function twice(x: any) { return 2 * x }
    async function* counts() { const counter = new Counter(2); yield await counter.next(); yield await counter.next(); }
    let total = 0
    for await (const count of counts()) switch (count) { case 2: total += twice(count); break; default: total += count }
    total`;
  expect(await printed(cell)).toBe("8");
});

describe("an error gives its sentence, and then the user's lines", () => {
  test.each([
    ["at once", "\nconst ok = 1;\nconvolve(map, [1, 2, 1]);\nok", "line 3: convolve(map, [1, 2, 1]);"],
    ["after an await", "await null;\nawait convolveAsync(map, [1]);\n1", "line 2: await convolveAsync(map, [1]);"],
  ])("%s", async (_, code, place) => {
    const { status, stderr, outputs } = await run(code);
    expect([status, stderr]).toEqual(["error", ""]);
    expect(outputs).toMatchObject([{ output_type: "error", ename: "ArgumentError" }]);
    expect(outputs[0].traceback).toEqual([
      expect.stringMatching(/^ArgumentError: kernel has 1 axis/),
      expect.stringContaining(place),
    ]);
  });

  test("through a function of an earlier cell", async () => {
    await printed("function load(name: string) {\n  const path = name;\n  return read(path);\n}");
    const { error } = await run('load("absent.fits")');
    expect(error).toMatch(
      /^FileError: .*\n {2}cell \[\d+\], line 3: return read\(path\);\n.*line 1: load\("absent.fits"\)$/,
    );
  });
});

test.each([
  "convolve(convolveAsync([1], [1]), [1])",
  "convolveAsync([1], [1]).data",
  "convolve(convolveAsync([1], [1]) as any, [1])",
])("%s asks for await", async (code) => {
  const { stderr, error } = await run(code);
  expect((stderr + error).split("\n")[0]).toContain("put await before");
  expect(stderr).not.toContain("BigUint64Array");
});

test.each(["convolve(|)", "convolve(map|, [1])", "convolve(map, |", "convolve(map, kernels.box({ width: 3 }), { | })"])(
  "Shift-Tab at %s shows the function and its options",
  async (code) => {
    const help = await session.kernel.inspect(code.replace("|", ""), code.indexOf("|"));
    expect(help).toContain("Convolves data that has gaps");
    expect(help).toMatch(/\n {2}preserveNan: Puts NaN back/);
  },
);

test("an array as the last line is summed up", async () => {
  const text = await printed("map");
  expect(text).toContain("[192, 192], float32");
  expect(text).toMatch(/JY\/BEAM; 8,121 gaps \(22%\)/);
  expect(text.length).toBeLessThan(500);
  expect(await printed('read("data/mauna-loa-co2-weekly.csv")')).toContain(
    "2284, from 1958-03-29 to 2001-12-29, step 7 d",
  );
  expect((await printed("[map, { map }]")).length).toBeLessThan(1200);
  expect(await printed("convolve([1, 2], [1])")).toContain("[ 1, 2 ]");
});

test("a header's number needs no cast", async () => {
  expect(await printed("Math.round(map.header.BMAJ * 3600)")).toBe("864");
});

test("a package that is installed beside an open notebook can be imported", async () => {
  const cell = 'import { answer } from "late"; answer';
  const folder = join(session.folder, "node_modules/late");
  expect((await run(cell)).stderr).toContain("Cannot find module 'late'");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "index.js"), "exports.answer = 42;");
  writeFileSync(join(folder, "index.d.ts"), "export const answer: number;");
  await expect.poll(async () => (await run(cell)).stdout, { interval: 1500, timeout: 30_000 }).toBe("42\n");
});

test("the kernel answers over ipc", async () => {
  const kernel = await startKernel(session.folder, { transport: "ipc" });
  expect((await kernel.run("6 * 7")).stdout).toBe("42\n");
  expect(await kernel.stop()).toBe(true);
});
