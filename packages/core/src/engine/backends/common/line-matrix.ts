// Applies a sparse matrix to every line of a box. The matrix is a series of products of small dense ones, which work on
// numbered *entries*. The first entries start as a line's inputs, and end as its outputs.

import { multiples, outerSum } from "../../../arrays/shape.js";
import { type Address, inBytes } from "./address.js";
import type { Arena } from "./arena.js";
import type { BoxSums } from "./passes.js";

/** The lines that are worked on together. */
export const LINES = 8;

/** For each two rows: the columns from `first` that hold all but their zeros, with their weights side by side. */
export type Matrix = { first: number; length: number; weights: Address }[];

/** The entries from `target` on become a sum of matrices, each times the entries from its `source` on. */
export interface Product {
  target: number;
  /** An odd number writes one entry more. */
  rows: number;
  terms: { matrix: Matrix; source: number }[];
}

export function storeMatrix(arena: Arena, rows: readonly ArrayLike<number>[]): Matrix {
  return multiples(Math.ceil(rows.length / 2), 2).map((row) => {
    const [upper, lower = upper] = [rows[row], rows[row + 1]];
    let [first, end] = [0, upper.length];
    while (first < end && upper[first] === 0 && lower[first] === 0) first++;
    while (first < end && upper[end - 1] === 0 && lower[end - 1] === 0) end--;
    // A run is never empty.
    if (first === end) [first, end] = [0, 1];
    const weights = arena.allocate(2 * (end - first));
    for (let column = first, at: number = weights; column < end; column++) {
      arena.f64[at++] = upper[column];
      arena.f64[at++] = lower[column];
    }
    return { first, length: end - first, weights };
  });
}

/** Where each line along `axis` starts, in a box with these strides. */
export function linesOf(box: readonly number[], strides: readonly number[], axis: number): number[] {
  return outerSum(box.map((length, other) => multiples(other === axis ? 1 : length, strides[other])));
}

/** `inputs` and `outputs` are offsets from the start of a line. Entries that nothing writes are 0. */
export function lineProducts(
  arena: Arena,
  lines: readonly number[],
  inputs: readonly number[],
  outputs: readonly number[],
  products: readonly Product[],
): BoxSums {
  const entries = 1 + products.reduce((most, { target, rows }) => Math.max(most, target + rows), inputs.length);
  const work = arena.allocate(LINES * entries);
  arena.doubles(work, LINES * entries).fill(0);
  const table: number[] = [];
  for (const { target, rows, terms } of products) {
    for (let row = 0; row < rows; row += 2) {
      for (const { matrix, source } of terms) {
        const { first, length, weights } = matrix[row / 2];
        table.push(inBytes(work + LINES * (source + first)), inBytes(weights), inBytes(weights + 2 * length), 0);
      }
      table[table.length - 1] = inBytes(work + LINES * (target + row));
    }
  }
  const runs = arena.storeIntegers(table);
  const starts = arena.storeIntegers(
    multiples(lines.length + LINES, 1).map((line) => inBytes(lines[Math.min(line, lines.length - 1)])),
  );
  const places = arena.storeIntegers(inputs.concat(outputs));
  const counts = [inputs.length, outputs.length] as const;
  return (source, target) =>
    arena.routines.multiplyLines(source, target, starts, lines.length, places, ...counts, work, runs, table.length / 4);
}
