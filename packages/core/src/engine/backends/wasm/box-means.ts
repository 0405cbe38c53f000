import { sizeOf } from "../../../arrays/shape.js";
import type { Box, FlatLine } from "../../plan/boxes.js";
import { inBytes } from "../common/address.js";
import type { BoxTile } from "../common/passes.js";
import type { WasmContext } from "./runtime/wasm-arena.js";

const sumOf = ({ taps, first, last }: FlatLine) => (taps === 1 ? 1 : taps - 2 + first + last);

export function boxTileOf({ arena, plan }: WasmContext, { axis, across, along, inner }: Box): BoxTile {
  const { boundary, fillValue, preserveNan } = plan.problem;
  const [planes, height, width] = [
    plan.tile.slice(0, Math.max(0, axis)),
    [plan.tile[axis] ?? 1],
    plan.tile.slice(axis + 1),
  ].map(sizeOf);
  const row = width + along.taps + 1;
  const rooms = [across.taps * row, row, row, 2 * row, 2 * along.taps].map((length) => inBytes(arena.allocate(length)));
  const weight = boundary[boundary.length - 1] === "fill" ? sumOf(across) : 0;
  // The fields of `Box`, in assembly/box-means.ts.
  const settings = arena.allocate(14);
  const ends = [across.first, across.last, along.first, along.last];
  arena.f64.set([inner, ...ends, sumOf(across) * sumOf(along), weight && weight * inner * fillValue, weight], settings);
  arena.i32.set([across.taps, along.taps, planes, height, width, Number(preserveNan), ...rooms], 2 * (settings + 8));
  // Where the box lies along no row, those of several axes make one.
  const joined = width / plan.tile[plan.tile.length - 1];
  return (rows, target, left, packed, columns) =>
    arena.routines.sumBoxTile(
      settings,
      rows.byteOffset,
      rows.BYTES_PER_ELEMENT === 4,
      target,
      left,
      joined * packed,
      columns,
    );
}
