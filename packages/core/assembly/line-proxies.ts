// Across a cell that is narrow beside the kernel, the taps are a polynomial to all the digits that count. So the cell's
// samples can be spread, by Lagrange's polynomials, onto a few proxies at Chebyshev's places, which then give the same sums
// for any output and any width. A window ends inside a cell, so proxies are kept for each run of groups that touches one end
// of it. No sum is a difference, and a wild sample spoils only the windows that hold it.
import { at, type Piece, proxyRows, put, sizeAt } from "./line-piece";
import { sumRows } from "./line-sums";

/** Half of the widest cell, as a share of the kernel's size. A Gaussian's square needs narrower cells. */
// @inline
export function widestHalf(piece: Piece): f64 {
  return piece.isBox ? 0.25 : piece.variances ? 0.5 : 1;
}

/** A cell gets proxies if it has more than `fewest` nodes for each. */
export function findCells(piece: Piece, fewest: f64): void {
  const size = piece.group;
  const groups = piece.count / size;
  const mayStandIn = piece.variable === piece.x;
  for (let first = 0, end = 0; first < groups; first = end) {
    const left = at(piece.x, first * size);
    let widest = Infinity;
    for (end = first; end < groups; end++) {
      widest = min(widest, 2 * widestHalf(piece) * sizeAt(piece, end * size));
      if (at(piece.x, (end + 1) * size - 1) - left > widest) break;
    }
    const pays = mayStandIn && (end - first) * size > fewest * piece.proxies;
    end = max(end, first + 1);
    for (let group = first; group < end; group++) {
      store<i32>(piece.cells + 8 * group, first);
      store<i32>(piece.cells + 8 * group, pays ? end : 0, 4);
    }
  }
}

export function makeProxies(piece: Piece, rows: usize): void {
  for (let first = 0, groups = piece.count / piece.group; first < groups; ) {
    const end = load<i32>(piece.cells + 8 * first, 4);
    if (end > 0) fillCell(piece, rows, first, end);
    first = max(end, first + 1);
  }
}

function fillCell(piece: Piece, rows: usize, first: i32, end: i32): void {
  const size = piece.group;
  const count = piece.proxies;
  const places = piece.places + 8 * first * count;
  const low = at(piece.x, first * size);
  const high = at(piece.x, end * size - 1);
  const centre = (low + high) / 2;
  const half = max((high - low) / 2, max(1e-12 * abs(centre), 1e-90));
  put(piece.halves, first, half);
  // The work starts with Chebyshev's places from −1 to 1. They are rounded on the way to the axis, and taken as they land.
  const nodes = piece.work + 8 * count;
  const gains = nodes + 8 * count;
  for (let m = 0; m < count; m++) {
    put(places, m, centre + half * at(piece.work, m));
    put(nodes, m, (at(places, m) - centre) / half);
  }
  for (let m = 0; m < count; m++) {
    let product: f64 = 1;
    for (let n = 0; n < count; n++) if (n !== m) product *= at(nodes, m) - at(nodes, n);
    put(gains, m, 1 / product);
  }
  const basis = gains + 8 * count;
  const bytes = count * piece.width;
  for (let group = first; group < end; group++) {
    fillBasis(basis, piece.x + 8 * group * size, size, centre, 1 / half, nodes, gains, count);
    for (let i = 0; i < size; i++) store<u32>(piece.entries + 4 * i, (group * size + i) * piece.width);
    const own = rows + proxyRows(piece, group, 0);
    for (let m = 0; m < count; m++)
      sumRows(basis + 8 * m * size, piece.entries, size, rows, piece.width, own + m * piece.width);
    if (group === first) memory.copy(own + bytes, own, bytes);
    else add(own + bytes, own, own - bytes, bytes);
  }
  for (let own = rows + proxyRows(piece, end - 1, 0); own > rows + proxyRows(piece, first, 0); own -= 2 * bytes)
    add(own - 2 * bytes, own - 2 * bytes, own, bytes);
}

/** Each of Lagrange's polynomials at each of a group's places: the product of the factors before it, and of those after. */
function fillBasis(
  basis: usize,
  places: usize,
  size: i32,
  centre: f64,
  scale: f64,
  nodes: usize,
  gains: usize,
  count: i32,
): void {
  const step = (size as usize) << 3;
  for (let i: usize = 0; i < step; i += 16) {
    const place = f64x2.mul(f64x2.sub(v128.load(places + i), f64x2.splat(centre)), f64x2.splat(scale));
    let product = f64x2.splat(1);
    let cursor = basis + i;
    for (let m = 0; m < count; m++, cursor += step) {
      v128.store(cursor, f64x2.mul(product, v128.load64_splat(gains + 8 * m)));
      product = f64x2.mul(product, f64x2.sub(place, v128.load64_splat(nodes + 8 * m)));
    }
    product = f64x2.splat(1);
    for (let m = count - 1; m >= 0; m--) {
      cursor -= step;
      v128.store(cursor, f64x2.mul(v128.load(cursor), product));
      product = f64x2.mul(product, f64x2.sub(place, v128.load64_splat(nodes + 8 * m)));
    }
  }
}

// @inline
function add(target: usize, a: usize, b: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 16) v128.store(target + i, f64x2.add(v128.load(a + i), v128.load(b + i)));
}
