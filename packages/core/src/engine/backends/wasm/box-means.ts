import { sizeOf } from "../../../arrays/shape.js";
import type { FloatArray } from "../../../arrays/types.js";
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
  // The fields of `Box`, in assembly/box-means.ts: for the values, and for their variances, which take the taps' squares.
  const [plain, squared] = [1, 2].map((power) => {
    const settings = arena.allocate(26);
    const scale = inner ** power;
    const total = sumOf(across) * sumOf(along);
    const twice = [across.first, across.last, scale * across.first ** power, across.last ** power, 1, scale, total];
    const ends = [along.first, along.last].flatMap((tap) => [tap ** power, tap]);
    const padding = power === 1 && weight > 0 ? weight * inner * fillValue : 0;
    arena.f64.set([...twice.flatMap((number) => [number, number]), ...ends, padding, weight], settings);
    arena.i32.set([across.taps, along.taps, planes, height, width, Number(preserveNan), ...rooms], 2 * (settings + 20));
    return settings;
  });
  // Where the box lies along no row, those of several axes make one.
  const joined = width / plan.tile[plan.tile.length - 1];
  const placeOf = (rows?: FloatArray) => [rows?.byteOffset ?? 0, rows?.BYTES_PER_ELEMENT === 4] as const;
  return (rows, variances, target, left, packed, columns) =>
    arena.routines.sumBoxTile(
      variances ? squared : plain,
      ...placeOf(rows),
      ...placeOf(variances),
      target,
      left,
      joined * packed,
      columns,
    );
}
