// Some lines that share their nodes. src/engine/problem/lines.ts says what is computed from them.

/** The fields are in the order in which wasm/lines.ts stores them. Addresses are in bytes, and 0 for what is absent. */
export class Piece {
  count!: i32;
  lines!: i32;
  /** The bytes from a sample to that of the next node, and to that of the next line. */
  nodeStep!: usize;
  lineStep!: usize;
  /** All ones if each node has its own size and reach, and 0 if all have the first. */
  varies!: i32;
  isBox!: i32;
  /** 1 or −1 for a box that ends or starts at its output, and takes whole nodes; or else 0. */
  trailing!: i32;
  isEven!: i32;
  order!: i32;
  derivative!: i32;
  keepsGaps!: i32;
  /** The lines of a strip, which lie side by side in rows. */
  lanes!: i32;
  /** The nodes in a group, and the proxies that stand for a run of groups. */
  group!: i32;
  proxies!: i32;
  /** The bytes of a row: those that take the taps, and all of it. The rest take the taps' squares. */
  linear!: usize;
  width!: usize;
  /** The bytes of a strip's rows. */
  strip!: usize;
  /** The runs of outputs, each as its first node and its end; and the end of that list. */
  runs!: usize;
  runsEnd!: usize;
  /** By node. The variable is `x` itself unless a polynomial has another. */
  x!: usize;
  variable!: usize;
  below!: usize;
  above!: usize;
  shares!: usize;
  sizes!: usize;
  reaches!: usize;
  /** By node and line. Outputs replace the values and variances. */
  values!: usize;
  weights!: usize;
  variances!: usize;
  valid!: usize;
  /** For each strip, a row for each node: w·y for each lane, then w, perhaps validity, and perhaps w²·variance. The proxies' rows follow. */
  rows!: usize;
  /** A `Window` for each node. */
  windows!: usize;
  /** For each group: the first group of its cell and the end of them, or 0; the cell's half width; its proxies' places. */
  cells!: usize;
  halves!: usize;
  places!: usize;
  /** For each entry of some windows: its distance, its tap, the tap's square, and where its row lies in a strip. */
  distances!: usize;
  taps!: usize;
  squares!: usize;
  entries!: usize;
  /** Where the gaps of plain strips lie: see line-gaps.ts. */
  gaps!: usize;
  /** A box's running sums, and the most nodes that each of its two tables holds. */
  tables!: usize;
  tableNodes!: i32;
  /** A row for each power of the distance; the fits that wait to be solved; and room for small things. */
  moments!: usize;
  fits!: usize;
  batch!: usize;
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

/** A sigma, or a box's full width. */
// @inline
export function sizeAt(piece: Piece, node: i32): f64 {
  return at(piece.sizes, node & piece.varies);
}

/** Where a sample lies among the values, the weights and so on. */
// @inline
export function sampleAt(piece: Piece, node: i32, line: i32): usize {
  return node * piece.nodeStep + line * piece.lineStep;
}

/** Where the proxies' rows lie in a strip: those for a cell's groups from this one on, or for those up to and with it. */
// @inline
export function proxyRows(piece: Piece, group: i32, isUpTo: i32): usize {
  return (piece.count + (2 * group + isUpTo) * piece.proxies) * piece.width;
}

/** Whether weights and coverage are both there, so that validity has lanes of its own. */
// @inline
export function hasValidity(piece: Piece): bool {
  return piece.weights !== 0 && piece.valid !== 0;
}
