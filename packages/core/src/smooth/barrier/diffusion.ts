// exp(L) applied to a plane, where L is diffusion between valid neighbours. As a sum of Chebyshev polynomials in L it takes
// a number of steps that grows as sigma, where plain time steps would grow as its square.
import { advance, positionOf, sizeOf, stridesOf } from "../../arrays/shape.js";
import { type Address, offsetBy } from "../../engine/backends/common/address.js";
import { ROW_HEAD, type SurfaceLoops } from "../../engine/backends/common/surface-loops.js";
import { besselIRatios } from "../../kernels/bessel.js";
import type { Grid } from "./grid.js";
import { dampingOf, factorise } from "./implicit.js";

/** No mode of L decays faster than this. It does not depend on where the gaps are. */
export function fastestRate({ axes, sphere }: Grid): number {
  let rate = 0;
  for (const { cells, cellOf, conductances } of axes) {
    let most = 0;
    for (let cell = 0; cell < (cellOf ? cells : 1); cell++) {
      const [before, after] = conductances(cell);
      most = Math.max(most, 2 * (before + after));
    }
    rate += most;
  }
  const ofRow = (zonal: number) => (sphere && dampingOf(zonal, sphere.ceiling) > 0 ? sphere.ceiling : 4 * zonal);
  return rate + (sphere?.zonal.reduce((most, zonal) => Math.max(most, ofRow(zonal)), 0) ?? 0);
}

/**
 * exp(L) = Σ c[k] T_k(1 + 2L / rate), where c[k] is proportional to I_k(rate / 2). The terms left out come to under
 * `tolerance`, and the rest are scaled to sum to 1, so that the data's sum is kept whatever the tolerance.
 */
export function coefficientsOf(rate: number, tolerance: number): Float64Array {
  const terms = besselIRatios(rate / 2, Math.ceil(7 * Math.sqrt(rate)) + 20).map((ratio, k) =>
    k > 0 ? 2 * ratio : ratio,
  );
  const sumOf = (list: Float64Array) => list.reduce((sum, term) => sum + term);
  let count = terms.length;
  for (let spare = tolerance * sumOf(terms); count > 1 && terms[count - 1] <= spare; count--) spare -= terms[count - 1];
  const kept = terms.subarray(0, count);
  const total = sumOf(kept);
  return kept.map((term) => term / total);
}

/** The buffers and tables for one grid, which serve each of its planes in turn. */
export class Diffusion {
  /** A plane's cells. Cell [i, j, …] is at `first` + i · strides[0] + j · strides[1] + …, and NaN is a gap. */
  readonly cells: Float64Array;
  readonly first = 2;
  readonly strides: number[];
  private readonly width: number;
  private readonly rowCount: number;
  private readonly entryLength: number;
  private readonly buffers: Address[];
  private readonly table: Address;
  private readonly fluxes: Address;
  private readonly implicit: { start: number; a: number; factors: Address }[] = [];
  private readonly poles: number[] = [];

  constructor(
    private readonly loops: SurfaceLoops,
    private readonly grid: Grid,
  ) {
    const { arena } = loops;
    const { axes, sphere } = grid;
    const outer = axes.slice(0, -1);
    const lengths = outer.map(({ cells }) => cells);
    this.width = axes[outer.length].cells;
    const pitch = 2 * Math.ceil(this.width / 2) + 2;
    this.strides = stridesOf([...lengths, pitch]);
    this.rowCount = sizeOf(lengths);
    this.entryLength = ROW_HEAD + 4 * Math.max(outer.length, 1);
    const size = this.first + this.rowCount * pitch;
    this.buffers = [size, size, size].map((length) => arena.allocate(length));
    this.fluxes = offsetBy(arena.allocate(pitch + 2), 2);

    const entries = new Float64Array(this.rowCount * this.entryLength);
    const index = lengths.map(() => 0);
    for (let entry = 0; entry < entries.length; entry += this.entryLength, advance(index, lengths)) {
      const start = this.first + positionOf(index, this.strides);
      const row = index[outer.length - 1];
      const along = sphere ? sphere.zonal[row] : axes[outer.length].conductances(0)[0];
      const damping = sphere ? dampingOf(along, sphere.ceiling) : 0;
      if (damping > 0) {
        const factors = arena.allocate(2 * this.width);
        this.implicit.push({ start, a: damping * along, factors });
        entries.set([start, 0, factors, 1 / damping], entry);
      } else entries.set([start, along], entry);
      if (sphere?.poles.includes(row)) this.poles.push(start);
      outer.forEach(({ cells, wraps, conductances }, own) => {
        const offsetTo = (cell: number) =>
          wraps || (cell >= 0 && cell < cells) ? (((cell + cells) % cells) - index[own]) * this.strides[own] : 0;
        const [before, after] = conductances(index[own]);
        entries.set([offsetTo(index[own] - 1), before, offsetTo(index[own] + 1), after], entry + ROW_HEAD + 4 * own);
      });
    }
    this.table = arena.storeDoubles(entries);
    this.cells = arena.doubles(this.buffers[2], size);
  }

  /** Diffuses `cells` in place. */
  run(rate: number, coefficients: Float64Array, onStep: (share: number) => void): void {
    const { cells, width, table, rowCount, entryLength, fluxes } = this;
    const { arena, diffusion } = this.loops;
    const { wraps } = this.grid.axes[this.grid.axes.length - 1];
    let [current, previous, sum] = this.buffers;
    this.joinPoles(wraps);
    for (const { start, a, factors } of this.implicit)
      factorise(cells.subarray(start, start + width), a, wraps, arena.doubles(factors, 2 * width));
    arena.f64.copyWithin(current, sum, sum + cells.length).copyWithin(previous, sum, sum + cells.length);
    const [leading] = coefficients;
    for (let i = 0; i < cells.length; i++) cells[i] *= leading;
    for (let k = 1; k < coefficients.length; k++) {
      // T₁ = x T₀, and then T[k] = 2x T[k − 1] − T[k − 2].
      const gain = (k === 1 ? 2 : 4) / rate;
      diffusion.diffuseRows(
        current,
        previous,
        sum,
        table,
        rowCount,
        entryLength,
        width,
        wraps,
        gain,
        coefficients[k],
        fluxes,
      );
      [current, previous] = [previous, current];
      if (k % 16 === 0) onStep(k / coefficients.length);
    }
    this.joinPoles(wraps);
  }

  /** The cells of a row on a pole are one place, so each unbroken run of them takes its mean. */
  private joinPoles(wraps: boolean): void {
    for (const start of this.poles) {
      const row = this.cells.subarray(start, start + this.width);
      const from = wraps ? Math.max(row.findIndex(Number.isNaN), 0) : 0;
      let run: number[] = [];
      for (let step = 0; step <= row.length; step++) {
        const cell = (from + step) % row.length;
        if (step < row.length && !Number.isNaN(row[cell])) run.push(cell);
        else {
          const mean = run.reduce((total, member) => total + row[member], 0) / run.length;
          for (const member of run) row[member] = mean;
          run = [];
        }
      }
    }
  }
}
