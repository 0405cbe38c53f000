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

export function listWindows(
  positions: i32,
  first: i32,
  count: i32,
  below: f64,
  above: f64,
  lows: i32,
  highs: i32,
): i32 {
  const x = bytes(positions);
  let low = 0;
  let high = 0;
  let longest = 0;
  for (let i = 0; i < count; i++) {
    const centre = v128.load64_splat(x + bytes(first + i));
    low = edgeFrom(x, low, centre, f64x2.splat(-below));
    high = edgeFrom(x, high, centre, f64x2.splat(above));
    setEntry(lows, i, low);
    setEntry(highs, i, high);
    longest = max(longest, high - low);
  }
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
