// The headline: eight workloads with 1% gaps, against astropy and against the fastest recipe.
import { explain } from "@nanvolve/core";
import { contest } from "./convolve/contest.js";
import { geometricMean, printTable, rounded, times } from "./convolve/timing.js";
import { BETWEEN, noise, picked, WORKLOADS } from "./convolve/workloads.js";

const OURS = { ours: {}, smallPages: { hugePages: false }, oneThread: { threads: 1 } };

const results = [];
for (const { name, shape, kernel, isSeparable } of picked([...WORKLOADS, ...BETWEEN])) {
  console.error(`${name} ...`);
  const task = { data: noise(shape), kernel: kernel(), isSeparable };
  const timed = await contest(task, OURS, ["astropy", "recipe", "threaded"]);
  results.push({ ...timed, name, method: explain(task.data, task.kernel).method });
}

const peer = ({ ms, name }) => `${rounded(ms)} (${name})`;
printTable(
  `Milliseconds, against ${results[0].versions}`,
  ["workload", "nanvolve", "no huge pages", "one thread", "astropy", "fastest recipe", "recipe on two Python threads"],
  results.map((row) => [
    row.name,
    peer({ ms: row.ours, name: row.method }),
    rounded(row.smallPages),
    rounded(row.oneThread),
    ...[row.astropy, row.recipe, row.threaded].map(peer),
  ]),
);

const RATIOS = {
  astropy: (row) => row.astropy.ms / row.ours,
  recipe: (row) => row.recipe.ms / row.ours,
  "threaded recipe": (row) => row.threaded.ms / row.ours,
  "astropy, no huge pages": (row) => row.astropy.ms / row.smallPages,
  "recipe, no huge pages": (row) => row.recipe.ms / row.smallPages,
  "astropy, one thread": (row) => row.astropy.ms / row.oneThread,
};
const ratios = Object.values(RATIOS);
printTable(
  "Times as fast as",
  ["workload", ...Object.keys(RATIOS)],
  [
    ...results.map((row) => [row.name, ...ratios.map((ratio) => times(ratio(row)))]),
    ["geometric mean", ...ratios.map((ratio) => times(geometricMean(results.map(ratio))))],
  ],
);
