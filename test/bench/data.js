// The six workloads on other kinds of data, against the fastest recipe on the same data.
import { contest } from "./convolve/contest.js";
import { printTable, times } from "./convolve/timing.js";
import { DATA_KINDS, noise, WORKLOADS } from "./convolve/workloads.js";

const KINDS = ["no gaps", "30% gaps", "blank region"];

const rows = [];
for (const { name, shape, kernel, isSeparable } of WORKLOADS) {
  console.error(`${name} ...`);
  const row = [name];
  for (const kind of KINDS) {
    // Someone who knows that there are no gaps needs only one blur.
    const groups = kind === "no gaps" ? ["plain", "recipe"] : ["recipe"];
    const timed = await contest(
      { data: noise(shape, DATA_KINDS[kind]), kernel: kernel(), isSeparable },
      { ours: {} },
      groups,
    );
    row.push(...groups.map((group) => times(timed[group].ms / timed.ours)));
  }
  rows.push(row);
}
printTable("Times as fast as the fastest recipe", ["workload", "no gaps, against one plain blur", ...KINDS], rows);
