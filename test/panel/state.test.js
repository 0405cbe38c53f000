// What is open, what is on its way and what is kept, with no browser.
import { writeFileSync } from "node:fs";
import { write } from "nanvolve";
import { expect, test } from "vitest";
import { DEFAULT_RECIPE } from "../../packages/labextension/src/model/recipe.ts";
import { movedPath } from "../../packages/labextension/src/model/source.ts";
import { arrayOf } from "../support/arrays.js";
import { useModel } from "./headless.js";

const { path, create, open, saved } = useModel();
const fileOf = (name) => ({ kind: "file", path: name, part: {} });
const type = (model, field, text) => model.update({ draft: { role: "data", field, text } });
const table = (header, row) => [header, ...Array.from({ length: 30 }, (_, i) => row(i))].join("\n");

test("a gap value that is still being typed is in the result, and one that is no value stops it", async () => {
  write(
    path("sentinels.npy"),
    arrayOf([50], (i) => (i % 5 === 0 ? -999 : 10)),
    { overwrite: true },
  );
  const model = await open("sentinels.npy", { gaps: "fill" });
  type(model, "missing", "-99x");
  await expect(model.settle()).rejects.toThrow('Gap values holds "-99x"');
  expect(model.canKeep).toBe(false);
  type(model, "missing", "-999");
  expect(model.canKeep).toBe(true);
  for (const value of (await saved(model, "npy")).data) expect(value).toBeCloseTo(10, 9);
});

test("nothing is kept while other data opens, and that data inherits no kernel file, Size or name", async () => {
  for (const name of ["a", "b", "psf"])
    write(
      path(`${name}.npy`),
      arrayOf([3, 3], (i) => i),
    );
  const model = await open("a.npy", { size: 3 });
  await model.open("kernel", fileOf("psf.npy"));
  model.update({ destination: { name: "mine.npy", folder: "out" } });
  await model.choosePart("data", { missing: [4] });
  expect(model.state).toMatchObject({ recipe: { kernel: "file", size: 3 }, destination: { name: "mine.npy" } });

  const opening = model.open("data", fileOf("b.npy"));
  await expect(model.settle()).rejects.toThrow("b.npy is still opening");
  await opening;
  expect(model.state).toMatchObject({
    kernelSource: null,
    recipe: { kernel: "gaussian", size: null },
    destination: { name: null, folder: "out" },
  });
});

test("only a width carries over to other data, and only where it suits", async () => {
  for (const name of ["first", "second"])
    write(
      path(`${name}.npy`),
      arrayOf([30, 30], (i) => i),
    );
  write(path("short.npy"), [1, 2, 3]);
  const width = { value: 12, unit: "" };
  const chosen = {
    kernel: "box",
    statistic: "max",
    gaps: "fill",
    boundary: "wrap",
    along: "extra0",
    minCoverage: 0.5,
    width,
  };
  const model = await open("first.npy", chosen);
  await model.choosePart("data", { missing: [4] });
  expect(model.recipe).toMatchObject(chosen);
  expect((await open("second.npy", {}, model)).recipe).toEqual({ ...DEFAULT_RECIPE, width });
  expect((await open("short.npy", {}, model)).recipe).toMatchObject({ gaps: "keep", width: null });
});

test("a part that is gone from a changed file can be forgotten", async () => {
  writeFileSync(
    path("renamed.csv"),
    table("t,rain,snow", (i) => `${i},${i % 3},${i % 5}`),
  );
  const model = await open("renamed.csv");
  writeFileSync(
    path("renamed.csv"),
    table("t,hail,snow", (i) => `${i},${i % 3},${i % 5}`),
  );
  await model.open("data", model.data.source);
  const { text, source, choices } = model.slots.data.failure;
  expect([text, choices]).toEqual([expect.stringContaining("rain"), expect.any(Array)]);
  await model.open("data", { ...source, part: {} });
  expect(model.data.summary.part.column).toBe("hail");
});

test("in a file with decimal commas, -999,0 is one gap value", async () => {
  writeFileSync(
    path("comma.csv"),
    table("t;value", (i) => `${i};${["0,0", "-999,0", "1,5"][i % 3]}`),
  );
  const model = await open("comma.csv");
  type(model, "missing", "-999,0");
  expect((await model.settle()).summary).toMatchObject({ gaps: 10, part: { missing: [-999] } });
});

test.for([
  [
    "dateOrder",
    table("date,flow", (i) => `0${1 + (i % 9)}/0${1 + Math.floor(i / 9)}/2020,${i}`),
    { dateOrder: "dmy" },
    "Date order",
  ],
  ["missing", table("t,flow", (i) => `${i},${i === 20 ? "ND" : i}`), { missing: ["ND"] }, "Gap values"],
  ["names", table("t,flow", (i) => `${i},${i},${i}`), { names: ["t", "flow", "other"] }, "Column names"],
])(
  "a text file that needs %s shows its lines, names the control, and opens by it",
  async ([option, text, part, control]) => {
    writeFileSync(path("open.csv"), text);
    const model = await open("open.csv");
    const { text: message, form } = model.slots.data.failure;
    expect(message).toContain(control);
    expect(message).not.toMatch(/\bpass\b/);
    expect(form.options).toContain(option);
    expect(form.lines[1]).toEqual([2, text.split("\n")[1]]);
    await model.choosePart("data", part);
    expect([model.slots.data.failure, model.data.summary.shape]).toEqual([null, [30]]);
  },
);

test("a restored source outlives a failed opening, follows its folder, and opens when a result is asked for", async () => {
  const model = create();
  const state = { ...model.state, source: fileOf("old/late.npy"), recipe: DEFAULT_RECIPE };
  model.restore(state);
  await expect(model.settle()).rejects.toThrow("not open");
  expect(model.state.source).toEqual(state.source);
  model.move((place) => movedPath(place, "old", "."));
  write(path("late.npy"), [1, 2, 3]);
  await model.open("data", model.slots.data.failure.source);
  expect(model.state.source.path).toBe("./late.npy");

  const hidden = create();
  hidden.restore(model.state);
  expect([hidden.data, hidden.canKeep]).toEqual([null, true]);
  expect((await saved(hidden, "npy")).shape).toEqual([3]);
});
