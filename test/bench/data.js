// The six workloads on other kinds of data, against the fastest recipe on the same data.
import { convolve } from "@nanvolve/core";
import { timeOurs } from "./convolve/ours.js";
import { timePeers } from "./convolve/peers.js";
import { printTable, rounded, times } from "./convolve/timing.js";
import { DATA_KINDS, noise, WORKLOADS } from "./convolve/workloads.js";

const KINDS = ["no gaps", "30% gaps", "blank region", "float32"];

const rows = WORKLOADS.map((workload) => {
  console.error(`${workload.name} ...`);
  const kernel = workload.kernel();
  const cells = KINDS.flatMap((kind) => {
    const data = noise(workload.shape, DATA_KINDS[kind]);
    // Someone who knows that there are no gaps needs only one blur.
    const wanted = kind === "no gaps" ? ["plain", "recipe"] : ["recipe"];
    const { groups } = timePeers(
      wanted,
      data,
      kernel,
      workload.isSeparable ?? false,
      convolve(data, kernel, { coverage: true }),
    );
    const ours = timeOurs(workload, kind);
    return wanted.map((group) => `${times(groups[group].ms / ours)} (${rounded(ours)} ms)`);
  });
  return [workload.name, ...cells];
});
printTable(
  "Times as fast as the fastest recipe, and our time",
  ["workload", "no gaps, against one plain blur", ...KINDS],
  rows,
);
