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
  const rate = load(f64, network, values, [first, inverses, across, down, sum]);
  f64.copyWithin(second, first, first + count);
  check(rate * network.scale);
  const coefficients = coefficientsOf(Math.max(rate * network.scale, 1e-100), tolerance);
  for (let i = 0; i < count; i++) f64[sum + i] = coefficients[0] * f64[first + i];

  const runs = Array.from({ length: stretches }, (_, part) =>
    wetRunsOf(values, part * stretch, Math.min(count, (part + 1) * stretch)),
  );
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
        for (let run = 0, own = runs[part]; run < own.length; run += 2)
          diffusion.diffuseCells(
            current,
            previous,
            sum,
            inverses,
            across,
            down,
            own[run],
            own[run + 1],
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

/** Writes the plane and its conductances to the arena, with none at gaps, and gives the fastest rate. `linked` has the links' own. */
function load(f64: Float64Array, network: Network, values: Float64Array, addresses: number[]): number {
  const [first, inverses, across, down, linked] = addresses;
  const {
    areas,
    across: acrossOf,
    down: downOf,
    shape: [, columns],
  } = network;
  const count = values.length;
  let half = 1e-100;
  for (let i = 0, before = 0; i < count; i++) {
    const value = values[i];
    const isValid = !Number.isNaN(value);
    const inverse = isValid ? 1 / areas[i] : 0;
    const after = isValid && i + 1 < count && !Number.isNaN(values[i + 1]) ? acrossOf[i] : 0;
    const below = isValid && i + columns < count && !Number.isNaN(values[i + columns]) ? downOf[i] : 0;
    f64[first + i] = isValid ? value : 0;
    f64[inverses + i] = inverse;
    f64[across + i] = after;
    f64[down + i] = below;
    const own = (before + after + below + f64[down + i - columns] + f64[linked + i]) * inverse;
    if (own > half) half = own;
    before = after;
  }
  return 2 * half;
}

/** Gaps are skipped in pieces of this many cells, which is even. */
const PIECE = 32;

/** The first cell and the length of each run of pieces that hold a valid cell. */
function wetRunsOf(values: Float64Array, first: number, end: number): number[] {
  const runs: number[] = [];
  for (let start = first, isOpen = false; start < end; start += PIECE) {
    const length = Math.min(PIECE, end - start);
    let dry = 0;
    while (dry < length && Number.isNaN(values[start + dry])) dry++;
    if (dry < length && isOpen) runs[runs.length - 1] += length;
    else if (dry < length) runs.push(start, length);
    isOpen = dry < length;
  }
  return runs;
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
