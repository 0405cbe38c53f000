// The headline: six workloads with 1% gaps, against astropy and against the fastest recipe.
import { convolve, explain } from "@nanvolve/core";
import { timeOurs } from "./convolve/ours.js";
import { timePeers } from "./convolve/peers.js";
import { geometricMean, printTable, rounded, times } from "./convolve/timing.js";
import { noise, WORKLOADS } from "./convolve/workloads.js";

const results = WORKLOADS.map((workload) => {
  console.error(`${workload.name} ...`);
  const [data, kernel] = [noise(workload.shape), workload.kernel()];
  const checked = convolve(data, kernel, { coverage: true });
  const { versions, groups } = timePeers(
    ["astropy", "recipe", "threaded"],
    data,
    kernel,
    workload.isSeparable ?? false,
    checked,
  );
  return {
    ...{ ...groups, versions, name: workload.name, method: explain(data, kernel).method },
    ours: timeOurs(workload, "1% gaps"),
    smallPages: timeOurs(workload, "1% gaps", { hugePages: false }),
    oneThread: timeOurs(workload, "1% gaps", { threads: 1 }),
  };
});

const peer = ({ ms, name }) => `${rounded(ms)} (${name})`;
printTable(
  `Milliseconds, against ${Object.entries(results[0].versions)
    .map((pair) => pair.join(" "))
    .join(", ")}`,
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
