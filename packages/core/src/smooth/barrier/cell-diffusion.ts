// exp(L) applied to a plane, where L is diffusion through a network. It is the sum of diffusion.ts, with a conductance for each face.
import { type Address, offsetBy } from "../../engine/backends/common/address.js";
import type { SurfaceLoops } from "../../engine/backends/common/surface-loops.js";
import { coefficientsOf } from "./diffusion.js";
import type { Network } from "./network.js";

/** The doubles that a few steps may keep in play, so that each stretch of cells is fetched from memory once for all of them. */
const IN_CACHE = 80_000;

/** `values` has NaN at gaps, which stay so, and is diffused in place. `check` is given the fastest rate before the work starts. */
export function diffuseThrough(
  { arena, diffusion }: SurfaceLoops,
  network: Network,
  values: Float64Array,
  tolerance: number,
  check: (rate: number) => void,
  onStep: (share: number) => void,
): void {
  const { areas, twins, shape } = network;
  const [count, columns] = [values.length, shape[1]];
  const copies = twins.map((group) => group.filter((cell) => !Number.isNaN(values[cell])));
  twins.forEach((group, i) => {
    const mean = copies[i].reduce((sum, cell) => sum + values[cell], 0) / copies[i].length;
    for (const cell of group) values[cell] = cell === group[0] ? mean : Number.NaN;
  });
  for (let i = 0; i < count; i++) if (!(areas[i] > 0)) values[i] = Number.NaN;
  const links = openLinksOf(network, values);
  // A step on one stretch needs the step before it only on that stretch and its two neighbours.
  let stretch = Math.max(columns, 512);
  for (let i = 0; i < links.length; i += 3) stretch = Math.max(stretch, Math.abs(links[i] - links[i + 1]));
  stretch += stretch % 2;
  const stretches = Math.ceil(count / stretch);

  arena.clear();
  const [first, second, sum, inverses, across, down] = [0, 1, 2, 3, 4, 5].map(() =>
    offsetBy(arena.allocate(count + 2 * columns + 4), columns + 2),
  );
  const table = arena.allocate(2 * links.length);
  const { f64 } = arena;
  for (const buffer of [first, second, sum, inverses, across, down])
    f64.fill(0, buffer - columns - 2, buffer).fill(0, buffer + count, buffer + count + columns + 2);
  const starts = tabulate(f64, table, links, areas, stretch, stretches);
  // Until the rate is known, `sum` holds each cell's conductance through its links.
  f64.fill(0, sum, sum + count);
  for (let i = 0; i < links.length; i += 3) for (let end = 0; end < 2; end++) f64[sum + links[i + end]] += links[i + 2];
  let rate = 1e-100;
  for (let i = 0; i < count; i++) {
    const isValid = !Number.isNaN(values[i]);
    f64[first + i] = f64[second + i] = isValid ? values[i] : 0;
    f64[inverses + i] = isValid ? 1 / areas[i] : 0;
    f64[across + i] = isValid && i + 1 < count && !Number.isNaN(values[i + 1]) ? network.across[i] : 0;
    f64[down + i] = isValid && i + columns < count && !Number.isNaN(values[i + columns]) ? network.down[i] : 0;
    const total = f64[across + i] + f64[across + i - 1] + f64[down + i] + f64[down + i - columns] + f64[sum + i];
    if (2 * total * f64[inverses + i] > rate) rate = 2 * total * f64[inverses + i];
  }
  check(rate * network.scale);
  const coefficients = coefficientsOf(Math.max(rate * network.scale, 1e-100), tolerance);
  for (let i = 0; i < count; i++) f64[sum + i] = coefficients[0] * f64[first + i];

  const depth = Math.max(1, Math.floor(IN_CACHE / (6 * stretch)));
  for (let from = 1; from < coefficients.length; from += depth) {
    const end = Math.min(from + depth, coefficients.length);
    for (let front = 0; front < stretches + end - from; front++) {
      for (let k = from, part = front; k < end && part >= 0; k++, part--) {
        if (part >= stretches) continue;
        // T₁ = x T₀, and then T[k] = 2x T[k − 1] − T[k − 2].
        const gain = (k === 1 ? 2 : 4) / rate;
        const current = k % 2 === 1 ? first : second;
        const previous = k % 2 === 1 ? second : first;
        diffusion.diffuseLinks(
          current,
          previous,
          offsetBy(table, 3 * starts[part]),
          starts[part + 1] - starts[part],
          gain,
        );
        const cells = Math.min(stretch, count - part * stretch);
        diffusion.diffuseCells(
          current,
          previous,
          sum,
          inverses,
          across,
          down,
          part * stretch,
          cells,
          columns,
          gain,
          coefficients[k],
        );
      }
    }
    onStep((end - 1) / coefficients.length);
  }
  for (let i = 0; i < count; i++) if (!Number.isNaN(values[i])) values[i] = f64[sum + i];
  twins.forEach((group, i) => {
    const value = values[group[0]];
    for (const cell of group) values[cell] = copies[i].includes(cell) ? value : Number.NaN;
  });
}

/** Two cells and a conductance, for each link that no gap closes. */
function openLinksOf({ links, shape: [, columns] }: Network, values: Float64Array): Float64Array {
  const open = new Float64Array((3 * links.length) / 4);
  let end = 0;
  for (let i = 0; i < links.length; i += 4) {
    const [from, to] = [Math.min(links[i], links[i + 1]), Math.max(links[i], links[i + 1])];
    let isOpen = !Number.isNaN(values[from] + values[to]);
    const shift = (to % columns) - (from % columns);
    for (let start = from + Math.min(shift, 0); isOpen && links[i + 3] && start <= to; start += columns)
      for (let cell = start; cell <= start + Math.abs(shift); cell++) isOpen &&= !Number.isNaN(values[cell]);
    if (!isOpen) continue;
    open[end++] = from;
    open[end++] = to;
    open[end++] = links[i + 2];
  }
  return open.subarray(0, end);
}

/** Writes each link once for either end, in the order of that end's stretch, and gives where each stretch's links start. */
function tabulate(
  f64: Float64Array,
  table: Address,
  links: Float64Array,
  areas: Float64Array,
  stretch: number,
  stretches: number,
): Int32Array {
  const starts = new Int32Array(stretches + 2);
  for (let i = 0; i < links.length; i += 3)
    for (let end = 0; end < 2; end++) starts[Math.floor(links[i + end] / stretch) + 2]++;
  for (let part = 2; part < starts.length; part++) starts[part] += starts[part - 1];
  for (let i = 0; i < links.length; i += 3) {
    for (let end = 0; end < 2; end++) {
      const cell = links[i + end];
      const at = table + 3 * starts[Math.floor(cell / stretch) + 1]++;
      f64[at] = cell;
      f64[at + 1] = links[i + 1 - end];
      f64[at + 2] = links[i + 2] / areas[cell];
    }
  }
  return starts;
}
