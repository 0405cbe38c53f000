// Some lines that share their nodes, side by side. src/engine/problem/lines.ts says what is computed from them.

/** The fields are in the order in which wasm/lines.ts stores them. Addresses are in bytes, and 0 for what is absent. */
export class Piece {
  count!: i32;
  start!: i32;
  end!: i32;
  lines!: i32;
  isBox!: i32;
  order!: i32;
  derivative!: i32;
  keepsGaps!: i32;
  /** The nodes in a group, and the proxies that stand for a run of groups. */
  group!: i32;
  proxies!: i32;
  /** The bytes of a row: those that take the taps, and all of it. The rest take the taps' squares. */
  linear!: usize;
  width!: usize;
  /** By node. The variable is `x` itself unless a polynomial has another. */
  x!: usize;
  variable!: usize;
  below!: usize;
  above!: usize;
  shares!: usize;
  /** By output. */
  sizes!: usize;
  reaches!: usize;
  /** By node and line. */
  values!: usize;
  weights!: usize;
  variances!: usize;
  /** By output and line. */
  results!: usize;
  spreads!: usize;
  valid!: usize;
  /** A row for each node: w·y for each line, then w, perhaps validity, and perhaps w²·variance. The proxies' rows follow. */
  rows!: usize;
  /** For each group: the first group of its cell and the end of them, or 0; the cell's half width; its proxies' places. */
  cells!: usize;
  halves!: usize;
  places!: usize;
  /** For each entry of one window: its distance, its tap, the tap's square, and the address of its row. */
  distances!: usize;
  taps!: usize;
  squares!: usize;
  entries!: usize;
  /** A row for each power of the distance, and then room for small things. */
  moments!: usize;
  work!: usize;
  terms!: usize;
}

// @inline
export function at(list: usize, index: i32): f64 {
  return load<f64>(list + ((index as usize) << 3));
}

// @inline
export function put(list: usize, index: i32, value: f64): void {
  store<f64>(list + ((index as usize) << 3), value);
}

/** The rows of the proxies for a cell's groups from this one on, or for those up to and with it. */
// @inline
export function proxyRows(piece: Piece, group: i32, isUpTo: i32): usize {
  return piece.rows + (piece.count + (2 * group + isUpTo) * piece.proxies) * piece.width;
}
