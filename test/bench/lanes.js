// Float32 data, and wide boxes, with 1% gaps, against the fastest recipe. Words after the command pick rows by name.
import { contest } from "./convolve/contest.js";
import { geometricMean, printTable, rounded, times } from "./convolve/timing.js";
import { boxKernel, DATA_KINDS, IMAGE, noise, picked, WORKLOADS } from "./convolve/workloads.js";

const BOXES = [31, 101, 301].map((side) => ({
  name: `${side}² box`,
  shape: IMAGE,
  kernel: () => boxKernel(side),
  isBox: true,
}));

async function compare(title, workloads, kind) {
  const rows = [];
  const ratios = [];
  for (const { name, shape, kernel, ...what } of picked(workloads)) {
    console.error(`${name} ...`);
    const task = { ...what, data: noise(shape, DATA_KINDS[kind]), kernel: kernel() };
    const { ours, recipe } = await contest(task, { ours: {} }, ["recipe"]);
    ratios.push(recipe.ms / ours);
    rows.push([name, rounded(ours), `${rounded(recipe.ms)} (${recipe.name})`, times(ratios.at(-1))]);
  }
  if (rows.length === 0) return;
  rows.push(["geometric mean", "", "", times(geometricMean(ratios))]);
  printTable(title, ["workload", "nanvolve, ms", "recipe, ms", "times as fast"], rows);
}

await compare("Float32", WORKLOADS, "float32");
await compare("Boxes, in float64", BOXES, "1% gaps");
