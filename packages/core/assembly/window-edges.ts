// The windows of samples that lie anywhere along a line. Its contract is in window-routines.ts.
import { bytes, entry, setEntry } from "./vector";

/** The first place from `edge` on that is more than `distance` past `centre`. It moves by four, so as not to branch by chance. */
// @inline
function edgeFrom(x: usize, edge: i32, centre: v128, distance: v128): i32 {
  let at = edge;
  for (let moved = 4; moved === 4; at += moved) {
    const near = f64x2.le(f64x2.sub(v128.load(x + bytes(at)), centre), distance);
    const far = f64x2.le(f64x2.sub(v128.load(x + bytes(at), 16), centre), distance);
    moved = popcnt(i32x4.bitmask(v128.shuffle<i32>(near, far, 0, 2, 4, 6)));
  }
  return at;
}

/** The same, from anywhere. */
function searchEdge(x: usize, length: i32, centre: i32, distance: f64): i32 {
  let low = 0;
  for (let high = length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (load<f64>(x + bytes(middle)) - load<f64>(x + bytes(centre)) <= distance) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** One edge of each window. An edge waits for the one before, so the four quarters of the outputs take turns. */
function listEdges(x: usize, length: i32, first: i32, count: i32, distance: f64, list: i32): void {
  const distances = f64x2.splat(distance);
  const quarter = count >> 2;
  let a = searchEdge(x, length, first, distance);
  let b = searchEdge(x, length, first + quarter, distance);
  let c = searchEdge(x, length, first + 2 * quarter, distance);
  let d = searchEdge(x, length, first + 3 * quarter, distance);
  const apart = bytes(quarter);
  for (let i = 0, at = x + bytes(first); i < quarter; i++, at += 8) {
    a = edgeFrom(x, a, v128.load64_splat(at), distances);
    b = edgeFrom(x, b, v128.load64_splat(at + apart), distances);
    c = edgeFrom(x, c, v128.load64_splat(at + 2 * apart), distances);
    d = edgeFrom(x, d, v128.load64_splat(at + 3 * apart), distances);
    setEntry(list, i, a);
    setEntry(list, i + quarter, b);
    setEntry(list, i + 2 * quarter, c);
    setEntry(list, i + 3 * quarter, d);
  }
  for (let i = 4 * quarter; i < count; i++) {
    d = edgeFrom(x, d, v128.load64_splat(x + bytes(first + i)), distances);
    setEntry(list, i, d);
  }
}

export function listWindows(
  positions: i32,
  length: i32,
  first: i32,
  count: i32,
  below: f64,
  above: f64,
  lows: i32,
  highs: i32,
): i32 {
  const x = bytes(positions);
  listEdges(x, length, first, count, -below, lows);
  // A trailing window ends at its own sample, unless the next is as good as at the same place.
  let plain = 0;
  for (let at = x + bytes(first); plain < count && load<f64>(at, 8) - load<f64>(at) > above; at += 8, plain++)
    setEntry(highs, plain, first + plain + 1);
  if (plain < count) listEdges(x, length, first, count, above, highs);
  let longest = 0;
  for (let i = 0; i < count; i++) longest = max(longest, entry(highs, i) - entry(lows, i));
  return longest;
}

export function listParts(
  positions: i32,
  first: i32,
  count: i32,
  width: f64,
  step: f64,
  lists: i32,
  shares: i32,
  room: i32,
): i32 {
  const x = bytes(positions);
  const reach = (width + step) / 2;
  const places = bytes(entry(lists, 3));
  let listed = 0;
  for (let i = 0; i < count; i++) {
    const centre = load<f64>(x + bytes(first + i));
    setEntry(entry(lists, 2), i, listed);
    let low = entry(entry(lists, 0), i);
    let high = entry(entry(lists, 1), i);
    if (listed + high - low > room) return -1;
    for (let side = 0; side < 2; side++) {
      while (low < high) {
        const place = side ? high - 1 : low;
        const inside = min(reach - abs(load<f64>(x + bytes(place)) - centre), width);
        if (inside >= step) break;
        store<i32>(places + ((listed as usize) << 2), place);
        store<f64>(bytes(shares + listed++), inside / step);
        high -= side;
        low += 1 - side;
      }
    }
    setEntry(entry(lists, 0), i, low);
    setEntry(entry(lists, 1), i, high);
  }
  setEntry(entry(lists, 2), count, listed);
  return listed;
}
