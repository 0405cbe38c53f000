// One step of the recurrence behind gaps: "barrier". src/engine/backends/common/surface-loops.ts has its contract.
import { bytes, multiplyAdd } from "./vector";

/** neighbour − here, or 0 if either is a gap. */
// @inline
function rise(neighbour: v128, here: v128): v128 {
  const difference = f64x2.sub(neighbour, here);
  return v128.and(difference, f64x2.eq(difference, difference));
}

export function diffuseRows(
  current: i32,
  previous: i32,
  sum: i32,
  table: i32,
  rowCount: i32,
  entryLength: i32,
  width: i32,
  wraps: bool,
  rate: f64,
  coefficient: f64,
  fluxes: i32,
): void {
  const toPrevious = bytes(previous) - bytes(current);
  const toSum = bytes(sum) - bytes(current);
  const share = f64x2.splat(coefficient);
  for (let row = 0, entry = bytes(table); row < rowCount; row++, entry += bytes(entryLength)) {
    const start = bytes(current + (load<f64>(entry) as i32));
    const end = start + bytes(width);
    store<f64>(start - 8, wraps ? load<f64>(end - 8) : f64.NaN);
    store<f64>(end, wraps ? load<f64>(start) : f64.NaN);
    const factors = load<f64>(entry, 16) as i32;
    if (factors !== 0)
      subtractImplicit(start, toPrevious, bytes(width), bytes(factors), bytes(fluxes), rate * load<f64>(entry, 24));
    // Past the first two neighbouring rows, which are all that a map has, each takes a pass of its own.
    for (let other = entry + 64; other < entry + bytes(entryLength); other += 16) {
      const offset = bytes(load<f64>(other) as i32);
      const gain = f64x2.splat(-rate * load<f64>(other, 8));
      for (let at = start; at < end; at += 16) {
        const flux = rise(v128.load(at + offset), v128.load(at));
        v128.store(at + toPrevious, multiplyAdd(gain, flux, v128.load(at + toPrevious)));
      }
    }
    const along = f64x2.splat(rate * load<f64>(entry, 8));
    const toBelow = bytes(load<f64>(entry, 32) as i32);
    const below = f64x2.splat(rate * load<f64>(entry, 40));
    const toAbove = bytes(load<f64>(entry, 48) as i32);
    const above = f64x2.splat(rate * load<f64>(entry, 56));
    for (let at = start; at < end; at += 16) {
      const here = v128.load(at);
      let next = f64x2.sub(f64x2.add(here, here), v128.load(at + toPrevious));
      next = multiplyAdd(along, f64x2.add(rise(v128.load(at - 8), here), rise(v128.load(at, 8), here)), next);
      next = multiplyAdd(below, rise(v128.load(at + toBelow), here), next);
      next = multiplyAdd(above, rise(v128.load(at + toAbove), here), next);
      v128.store(at + toPrevious, next);
      v128.store(at + toSum, multiplyAdd(share, next, v128.load(at + toSum)));
    }
  }
}

/** A flux that decays through flat data would end among the subnormal numbers, which are slow. */
// @inline
function flushed(flux: v128): v128 {
  return v128.and(flux, f64x2.gt(f64x2.abs(flux), f64x2.splat(1e-200)));
}

/** Solves for the flux through each face of a row. The two sweeps are chains, so they use one lane. `size` is in bytes. */
function subtractImplicit(row: usize, toPrevious: usize, size: usize, pivots: usize, fluxes: usize, gain: f64): void {
  const seam = size - 8;
  let flux = f64x2.splat(0);
  for (let j: usize = 0; j < seam; flux = flushed(flux)) {
    for (const end = min(j + 256, seam); j < end; j += 8) {
      const pivot = v128.load64_zero(pivots + j);
      const drive = rise(v128.load64_zero(row + j, 8), v128.load64_zero(row + j));
      flux = multiplyAdd(pivot, flux, f64x2.mul(pivot, drive));
      v128.store64_lane(fluxes + j, flux, 0);
    }
  }
  flux = f64x2.splat(0);
  for (let j = seam; j > 0; flux = flushed(flux)) {
    for (const end = j > 256 ? j - 256 : 0; j > end; j -= 8) {
      flux = multiplyAdd(v128.load64_zero(pivots + j - 8), flux, v128.load64_zero(fluxes + j - 8));
      v128.store64_lane(fluxes + j - 8, flux, 0);
    }
  }
  const seamGain = load<f64>(pivots + seam);
  const ends = load<f64>(row) - load<f64>(row + seam) + load<f64>(fluxes) + load<f64>(fluxes + seam - 8);
  const across = f64x2.splat(seamGain === 0 ? 0 : seamGain * ends);
  store<f64>(fluxes - 8, 0);
  store<f64>(fluxes + seam, 0);
  const gains = f64x2.splat(-gain);
  for (let j: usize = 0; j < size; j += 16) {
    const closed = f64x2.sub(v128.load(fluxes + j), v128.load(fluxes + j - 8));
    const divergence = multiplyAdd(across, v128.load(pivots + size + j), closed);
    v128.store(row + toPrevious + j, multiplyAdd(gains, divergence, v128.load(row + toPrevious + j)));
  }
}

export function diffuseCells(
  current: i32,
  previous: i32,
  sum: i32,
  inverses: i32,
  across: i32,
  down: i32,
  first: i32,
  count: i32,
  columns: i32,
  rate: f64,
  coefficient: f64,
): void {
  const start = bytes(current + first);
  const toPrevious = bytes(previous) - bytes(current);
  const toSum = bytes(sum) - bytes(current);
  const toInverses = bytes(inverses) - bytes(current);
  const toAcross = bytes(across) - bytes(current);
  const toDown = bytes(down) - bytes(current);
  const row = bytes(columns);
  const gain = f64x2.splat(rate);
  const share = f64x2.splat(coefficient);
  for (let at = start, end = start + bytes(count); at < end; at += 16) {
    const here = v128.load(at);
    let flux = f64x2.mul(v128.load(at + toAcross), f64x2.sub(v128.load(at, 8), here));
    flux = multiplyAdd(v128.load(at + toAcross - 8), f64x2.sub(v128.load(at - 8), here), flux);
    flux = multiplyAdd(v128.load(at + toDown), f64x2.sub(v128.load(at + row), here), flux);
    flux = multiplyAdd(v128.load(at + toDown - row), f64x2.sub(v128.load(at - row), here), flux);
    const next = multiplyAdd(
      f64x2.mul(gain, v128.load(at + toInverses)),
      flux,
      f64x2.sub(f64x2.add(here, here), v128.load(at + toPrevious)),
    );
    v128.store(at + toPrevious, next);
    v128.store(at + toSum, multiplyAdd(share, next, v128.load(at + toSum)));
  }
}

export function diffuseLinks(current: i32, previous: i32, links: i32, count: i32, rate: f64): void {
  for (let link = bytes(links), end = bytes(links + 3 * count); link < end; link += 24) {
    const cell = load<f64>(link) as i32;
    const difference = load<f64>(bytes(current + (load<f64>(link, 8) as i32))) - load<f64>(bytes(current + cell));
    store<f64>(bytes(previous + cell), load<f64>(bytes(previous + cell)) - rate * load<f64>(link, 16) * difference);
  }
}
