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

describe("a cell that ends early keeps what it had made, with its new types", () => {
  test("when it throws", async () => {
    await printed('const changed = 1, untouched = "old";');
    const failed = await run(`
      import { smooth as blur, type SmoothOptions } from "nanvolve";
      import * as os from "node:os";
      interface Pair { a: number }
      class Box { size = 3 }
      function double(x: number) { return 2 * x }
      const changed = "text", { shape: [side] } = await Promise.resolve(map), broken = JSON.parse("{");
      const untouched = 5, unmade = 6;
      import { rebin } from "nanvolve";`);
    expect(failed.error).toMatch(/^SyntaxError/);
    const cell = `const pair: Pair = { a: double(side) }, options: SmoothOptions = { box: new Box().size };
      [changed.toUpperCase(), untouched.toUpperCase(), pair.a, blur([0, 4], options).data[0], typeof os.EOL].join()`;
    expect(await printed(cell)).toBe("TEXT,OLD,384,2,string");
    for (const name of ["unmade", "broken"]) expect((await run(name)).stderr).toContain(`Cannot find name '${name}'`);
    expect((await run("rebin")).stderr).toContain("rebin has not been imported");
    expect((await run("changed * 2")).stderr).toContain("arithmetic operation");
  });

  test("when it is stopped", async () => {
    const cell = 'const done: number[] = []; done.push(7); console.log("started"); for (;;) {}';
    const onMessage = (message) => message.content.name === "stdout" && session.kernel.interrupt();
    expect((await session.kernel.run(cell, { onMessage })).error).toMatch(/interrupted/);
    expect(await printed("done[0].toFixed(1)")).toBe("7.0");
  });
});

describe("our functions check their own arguments", () => {
  beforeAll(() => printed('import { collapse, select, smooth } from "nanvolve";'));

  test.each([
    ["smooth(map, { fwhm: 3, minCoverge: 0.5 })", /minCoverge is not an option of smooth; did you mean minCoverage/],
    ['smooth(map, { fwhm: 3, gaps: "fil" })', /gaps is "fil", but must be one of .*did you mean "fill"/],
    ["convolve(map, kernels.gaussian({ sigm: 2 }))", /sigm is not an option .*did you mean sigma/],
    ['[1].map(() => collapse(map, "x", "integrl"))', /did you mean "integral"/],
  ])("%s", async (code, message) => {
    const { error, stderr } = await run(code);
    expect(stderr).toBe("");
    expect(error).toMatch(message);
    expect(error).toContain(`line 1: ${code}`);
  });

  test("so a plain object serves as options, and the result keeps its type", async () => {
    await printed('const plain = { gaps: "fill", box: 3 }, corner = { x: [0, 9], y: [0, 4] };');
    expect(await printed("const cut = select(smooth(map, plain), corner); cut.shape.join() + cut.unit")).toBe(
      "5,10JY/BEAM",
    );
    expect((await run("cut.unit.toFixed()")).stderr).toContain("'toFixed' does not exist on type 'string'");
  });

  test("while other type errors still stop the cell", async () => {
    const source = "smooth(map, plain); smooth(map, { box: Math.abs('3') })";
    expect((await run(source)).stderr).toMatch(
      new RegExp(`^1:${source.indexOf("'3'") + 1} - Argument of type 'string'[^\\n]*\\n$`),
    );
  });
});

test("a name of ours that was not imported gets its import", async () => {
  const { stderr } = await run("const how: SmoothToOptions = {}; smoothTo(map, how); mystery");
  expect(stderr).toContain(
    'smoothTo has not been imported; add this line: import { SmoothToOptions, smoothTo } from "nanvolve";',
  );
  expect(stderr).toContain("Cannot find name 'mystery'");
});

test.each([
  ['convolve(map, [1], { boundary: "fi|" })', ['convolve(map, [1], { boundary: "fill" })']],
  ['convolve(map, [1], { boundary: "w|xyz" })', ['convolve(map, [1], { boundary: "wrap" })']],
  ["/* 🌊 */ convolve(map, [1], { boundary: 'mi|", ["/* 🌊 */ convolve(map, [1], { boundary: 'mirror"]],
  ['read("da|")', ['read("data/")']],
  ['read("data/par|', ['read("data/parkes-1904-66.fits']],
  ['read("absent/|")', []],
  ['import {} from "./da|"', ['import {} from "./data/"']],
  ["map.axisI|", ["map.axisInfo"]],
])("Tab at %s", async (marked, expected) => {
  const characters = [...marked.replace("|", "")];
  const content = { code: characters.join(""), cursor_pos: [...marked].indexOf("|") };
  const { reply } = await session.kernel.request("complete_request", content);
  const [head, tail] = [characters.slice(0, reply.cursor_start), characters.slice(reply.cursor_end)];
  expect(reply.matches.map((match) => [...head, match, ...tail].join(""))).toEqual(expected);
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
